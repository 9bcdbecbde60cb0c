use symachin::symachin;

fn main() {
    symachin! { assert gamma(x)*gamma(1 - x) = pi/sin(pi*x); }
}
