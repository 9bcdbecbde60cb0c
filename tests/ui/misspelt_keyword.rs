use symachin::symachin;

fn main() {
    symachin! { asert a = a; }
}
