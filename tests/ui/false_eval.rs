use symachin::symachin;

fn main() {
    symachin! { eval a*a with a = 3; assert 10; }
}
