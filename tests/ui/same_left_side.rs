use symachin::symachin;

fn main() {
    symachin! { [r] define a -> b; a -> c; end }
}
