//! Tests as proofs: each assert of a module is a `#[test]`. Try `cargo test --example proofs`.

symachin::symachin! {
    pub mod identities {
        // Brahmagupta: a product of two sums of two squares is one too.
        [product]: (a^2 + b^2) * (c^2 + d^2);
        assert $product = (a*c - b*d)^2 + (a*d + b*c)^2;

        // Lagrange: what the Cauchy-Schwarz inequality leaves over is the square of the cross product.
        [u]: [u1, u2, u3];
        [v]: [v1, v2, v3];
        assert dot($u, $u) * dot($v, $v) - dot($u, $v)^2 = dot(cross($u, $v), cross($u, $v));
    }
}

fn main() {
    println!("{}", identities::product());
}
