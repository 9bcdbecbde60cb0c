use symachin::symachin;

fn main() {
    symachin! { include "wrong.sm" }
}
