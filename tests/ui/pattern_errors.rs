use symachin::symachin;

fn main() {
    symachin! {
        [unbound] define f(?x) -> ?y; end
        [round] define a -> b; b -> a; end
        [1] rewrite a with $round;
        for n in 1..4 do assert n^2 = n; end
    }
}
