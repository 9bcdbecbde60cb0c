use symachin::symachin;

fn main() {
    symachin! { include "nowhere.sm" assert $from_there = f(x); }
}
