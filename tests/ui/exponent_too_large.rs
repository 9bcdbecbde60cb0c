use symachin::symachin;

fn main() {
    symachin! { [1]: x^2147483647 * x; }
}
