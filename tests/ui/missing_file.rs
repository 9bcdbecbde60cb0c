use symachin::symachin;

fn main() {
    symachin! { include "nowhere.sm" }
}
