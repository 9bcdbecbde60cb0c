//! Dense polynomials in one variable modulo a prime, lowest coefficient first.

use crate::error::Result;
use crate::meter;
use crate::number::modular::Field;

fn trim(poly: &mut Vec<u64>) {
    while poly.last() == Some(&0) {
        poly.pop();
    }
}

/// Monic, by Euclid's algorithm. `a` is not zero.
pub fn gcd(field: &Field, mut a: Vec<u64>, mut b: Vec<u64>) -> Result<Vec<u64>> {
    trim(&mut a);
    trim(&mut b);
    while let Some(&lead) = b.last() {
        meter::spend(100 + ((a.len().saturating_sub(b.len()) + 1) * b.len()) as u64)?;
        let scale = field.invert(lead);
        while a.len() >= b.len() {
            let (factor, shift) = (field.mul(a[a.len() - 1], scale), a.len() - b.len());
            a[shift..].iter_mut().zip(&b).for_each(|(x, &y)| *x = field.sub(*x, field.mul(factor, y)));
            trim(&mut a);
        }
        std::mem::swap(&mut a, &mut b);
    }
    let scale = a.last().map_or(0, |&lead| field.invert(lead));
    Ok(a.iter().map(|&x| field.mul(x, scale)).collect())
}

/// The product of all `z - node`.
fn with_roots(field: &Field, nodes: &[u64]) -> Vec<u64> {
    let mut product = vec![field.one];
    for &node in nodes {
        product.insert(0, 0);
        for index in 0..product.len() - 1 {
            product[index] = field.sub(product[index], field.mul(node, product[index + 1]));
        }
    }
    product
}

/// For each node, the polynomial that is 1 there and 0 at the others.
pub fn lagrange_basis<'a>(field: &'a Field, nodes: &'a [u64]) -> impl Iterator<Item = Vec<u64>> + 'a {
    let all = with_roots(field, nodes);
    nodes.iter().map(move |&node| {
        let mut others = vec![0; nodes.len()];
        let (mut carry, mut at_node) = (0, 0);
        for (coefficient, &above) in others.iter_mut().zip(&all[1..]).rev() {
            carry = field.add(above, field.mul(carry, node));
            at_node = field.add(carry, field.mul(at_node, node));
            *coefficient = carry;
        }
        let scale = field.invert(at_node);
        others.iter().map(|&coefficient| field.mul(coefficient, scale)).collect()
    })
}

pub fn dot(field: &Field, a: &[u64], b: impl IntoIterator<Item = u64>) -> u64 {
    a.iter().zip(b).fold(0, |sum, (&x, y)| field.add(sum, field.mul(x, y)))
}
