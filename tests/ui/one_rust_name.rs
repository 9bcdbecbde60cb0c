use symachin::symachin;

fn main() {
    symachin! {
        [parts_even]: a;
        [parts] group a by [even] a; end
    }
}
