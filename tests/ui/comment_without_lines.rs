fn main() {
    respan::from_text!("symachin::symachin! { # a comment ~ assert 1 = 2; }");
}
