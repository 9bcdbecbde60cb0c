symachin::symachin! {
    mod energy {
        [t]: m*v^2/2;
        assert diff($t, v) = m*v^2;
        export fn t(m, v) = $t;
    }
}

symachin::symachin! { pub mod { } }

fn main() {
    println!("{}", energy::t());
}
