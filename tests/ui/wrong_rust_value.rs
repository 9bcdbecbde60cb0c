use symachin::symachin;

fn main() {
    let (text, number) = ("x", 2);
    symachin! {
        [1]: $text;
        [2] apply $number to x;
    }
}
