use symachin::symachin;

fn main() {
    let n = 2;
    symachin! {
        function g(x);
        operator p;
        [e]: x*y;
        export fn free(x) = 1 + $e;
        export fn unknown(x) = 2*g(x);
        export fn ordered(x) = x*p;
        export fn late(x) = x^$n;
    }
    println!("{}", free(1.0) + late(1.0));
}
