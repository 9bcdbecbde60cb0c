use symachin::symachin;

fn main() {
    symachin! { [1]: [a, b] + [a, b, c]; }
}
