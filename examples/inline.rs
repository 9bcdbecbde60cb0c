//! Labels are Rust bindings, and Rust values flow back in.

use symachin::{expr, symachin};

fn main() {
    let n = 3;
    symachin! {
        [1]: (a + b) * (a - b);
        [swap] define a -> b; b -> a; end
        [flipped] apply $swap to $1;
        assert $flipped = -$1;
        [power]: $flipped ^ $n;
    }
    println!("({flipped})^{n} = {power}");
    assert_eq!(power, -&_1 * &_1 * &_1);

    let scale = expr!(1 / 2);
    symachin! {
        [half]: $scale * $power;
        assert 2 * $half = $power;
    }
    println!("half of it has {} terms", half.term_count());
}
