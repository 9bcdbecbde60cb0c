use symachin::symachin;

fn main() {
    symachin! {
        [r]: a;
        [r] define a -> b; end
    }
}
