use symachin::symachin;

fn main() {
    symachin! { assert sin(2*x) = 2*sin(x)*cos(x); }
}
