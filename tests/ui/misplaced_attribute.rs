fn main() {
    symachin::symachin! {
        #[allow(unused)] assert 1 = 2;
    }
}
