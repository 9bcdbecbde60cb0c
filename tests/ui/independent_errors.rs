use symachin::symachin;

fn main() {
    symachin! {
        [first]: 2a;
        [second]: 1/(b - b);
        assert $first = $second;
        [rule] define a -> ; end
        assert x = y;
        [fine]: x;
    }
    println!("{first} {second} {rule} {fine}");
}
