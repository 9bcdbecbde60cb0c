use symachin::symachin;

fn main() {
    symachin! { const assert gamma(x)*gamma(1 - x) = pi/sin(pi*x); }
}
