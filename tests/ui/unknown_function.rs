use symachin::symachin;

fn main() {
    symachin! { [1]: sinn(x); }
    let _ = symachin::expr!(a(b));
}
