use symachin::symachin;

fn main() {
    symachin! {
        [square]: (a + b)^2;
        assert $square = a^2 + b^2;
    }
}
