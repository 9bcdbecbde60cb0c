use symachin::symachin;

fn main() {
    let n = 2;
    symachin! {
        [1]: x^$n;
        const assert $1 = x*x;
        [large]: (1 + a + b + c)^30 * (2 + a + b + c)^30;
        const assert degree($large, a) = 59;
    }
}
