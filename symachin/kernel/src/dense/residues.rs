//! Polynomials modulo a prime. Results have no zeros at the top, and divisors must have none.

use crate::error::Result;
use crate::meter;
use crate::number::modular::Narrow;

pub type Residues = Vec<u64>;

/// So many coefficients of a quotient are found before the dividend is brought up to date.
const BLOCK: usize = 16;

pub fn trimmed(mut poly: Residues) -> Residues {
    while poly.last() == Some(&0) {
        poly.pop();
    }
    poly
}

/// For so many products of residues, which the vector instructions take several at a time.
pub fn pay(products: usize) -> Result<()> {
    meter::spend(20 + products as u64 / 2)
}

impl Narrow {
    /// `target` is long enough.
    pub fn add_product(&self, target: &mut [u64], a: &[u64], b: &[u64]) {
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if short.len() <= 2 {
            return short
                .iter()
                .enumerate()
                .for_each(|(shift, &factor)| self.add_multiple(&mut target[shift..], factor, long));
        }
        let (margin, length) = (short.len() - 1, short.len() + long.len() - 1);
        let mut room: smallvec::SmallVec<[u64; 128]> = smallvec::smallvec![0; short.len() + length + margin];
        let (reversed, padded) = room.split_at_mut(short.len());
        reversed.iter_mut().zip(short.iter().rev()).for_each(|(own, entry)| *own = *entry);
        padded[margin..length].copy_from_slice(long);
        for (start, part) in (0..).step_by(64).zip(target[..length].chunks_mut(64)) {
            let meeting = margin.saturating_sub(start + part.len() - 1)..short.len().min(length - start);
            self.add_rows(part, &reversed[meeting.clone()], &padded[start + meeting.start..], 1);
        }
    }

    pub fn product(&self, a: &[u64], b: &[u64]) -> Residues {
        let mut product = vec![0; a.len() + b.len()];
        self.add_product(&mut product, a, b);
        trimmed(product)
    }

    pub fn sum(&self, a: &[u64], factor: u64, b: &[u64]) -> Residues {
        let mut sum = a.to_vec();
        sum.resize(a.len().max(b.len()), 0);
        self.add_multiple(&mut sum, factor, b);
        trimmed(sum)
    }

    pub fn difference(&self, a: &[u64], b: &[u64]) -> Residues {
        self.sum(a, self.neg(self.one), b)
    }

    pub fn monic(&self, poly: &[u64]) -> Residues {
        poly.last().map_or_else(Vec::new, |&lead| self.scaled(poly, self.invert(lead)))
    }

    pub fn derivative(&self, poly: &[u64]) -> Residues {
        trimmed((0..).zip(poly).skip(1).map(|(power, &own)| self.mul(self.element(power), own)).collect())
    }

    /// The quotient and the remainder.
    pub fn divide(&self, mut rest: Residues, divisor: &[u64]) -> (Residues, Residues) {
        let degree = divisor.len() - 1;
        let scale = self.neg(if divisor[degree] == self.one { self.one } else { self.invert(divisor[degree]) });
        let mut quotient = vec![0; rest.len().saturating_sub(degree)];
        for (number, block) in quotient.chunks_mut(BLOCK).enumerate().rev() {
            let rest = &mut rest[number * BLOCK..];
            for place in (0..block.len()).rev() {
                let above = block[place + 1..].iter().zip(divisor[..degree].iter().rev());
                let owed = self.of_products(above.map(|(&a, &b)| u128::from(a) * u128::from(b)).sum());
                block[place] = self.mul(self.add(rest[degree + place], owed), scale);
            }
            self.add_product(rest, block, divisor);
            block.iter_mut().for_each(|own| *own = self.neg(*own));
        }
        rest.truncate(degree);
        (trimmed(quotient), trimmed(rest))
    }

    pub fn product_modulo(&self, a: &[u64], b: &[u64], modulus: &[u64]) -> Residues {
        self.divide(self.product(a, b), modulus).1
    }

    pub fn power_modulo(&self, base: &[u64], exponent: u64, modulus: &[u64]) -> Residues {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(vec![self.one], |power, bit| {
            let square = self.product_modulo(&power, &power, modulus);
            if exponent >> bit & 1 == 1 { self.product_modulo(&square, base, modulus) } else { square }
        })
    }

    /// Monic, by Euclid's algorithm.
    pub fn gcd(&self, a: Residues, b: Residues) -> Result<Residues> {
        let (mut a, mut b) = (trimmed(a), trimmed(b));
        while !b.is_empty() {
            pay((a.len().saturating_sub(b.len()) + 1) * b.len())?;
            a = self.divide(a, &b).1;
            std::mem::swap(&mut a, &mut b);
        }
        Ok(self.monic(&a))
    }

    pub fn is_square_free(&self, poly: &[u64]) -> Result<bool> {
        Ok(self.gcd(poly.to_vec(), self.derivative(poly))?.len() == 1)
    }

    fn inverse_modulo(&self, poly: Residues, modulus: &[u64]) -> Option<Residues> {
        let (mut a, mut b, mut factors) =
            (modulus.to_vec(), self.divide(poly, modulus).1, [Vec::new(), vec![self.one]]);
        while b.len() > 1 {
            let (quotient, rest) = self.divide(a, &b);
            factors[0] = self.difference(&factors[0], &self.product(&quotient, &factors[1]));
            factors.swap(0, 1);
            (a, b) = (b, rest);
        }
        b.first().map(|&unit| self.scaled(&factors[1], self.invert(unit)))
    }

    pub fn product_of_all(&self, factors: &[Residues]) -> Residues {
        factors.iter().fold(vec![self.one], |product, factor| self.product(&product, factor))
    }

    /// The numerators in the partial fractions of 1 over the product. `None` if two factors share a root.
    pub fn partial_fractions(&self, factors: &[Residues]) -> Option<Vec<Residues>> {
        let all = self.product_of_all(factors);
        factors.iter().map(|factor| self.inverse_modulo(self.divide(all.clone(), factor).0, factor)).collect()
    }

    /// For each node, the polynomial that is 1 there and 0 at the others, with as many coefficients as there are nodes.
    pub fn lagrange_basis<'a>(&'a self, nodes: &'a [u64]) -> impl Iterator<Item = Residues> + 'a {
        let all =
            nodes.iter().fold(vec![self.one], |product, &node| self.product(&product, &[self.neg(node), self.one]));
        nodes.iter().map(move |&node| {
            let (mut others, mut carry, mut at_node) = (vec![0; nodes.len()], 0, 0);
            for (coefficient, &above) in others.iter_mut().zip(&all[1..]).rev() {
                carry = self.add(above, self.mul(node, carry));
                at_node = self.add(carry, self.mul(node, at_node));
                *coefficient = carry;
            }
            self.scaled(&others, self.invert(at_node))
        })
    }
}
