//! Hensel's lifting: by Newton's iteration up to a power of the prime that fills a word, and then one such word at a time.

use dashu_base::{BitTest, RemEuclid};
use dashu_int::{IBig, UBig};

use crate::dense::integers::{self, Integers};
use crate::dense::residues::{Residues, pay};
use crate::error::Result;
use crate::number::modular::{NARROW_BITS, Narrow};

/// Monic factors whose product, times the leading coefficient, is the polynomial modulo a power of a prime.
pub struct Lifted<'a> {
    pub poly: &'a [IBig],
    pub prime: u64,
    pub modulus: UBig,
    pub factors: Vec<Integers>,
    /// Modulo the word: the factors, and the numerators that spread an error over them.
    ring: Narrow,
    images: Vec<Residues>,
    numerators: Vec<Residues>,
}

impl<'a> Lifted<'a> {
    pub fn new(poly: &'a [IBig], field: &Narrow, factors: &[Residues]) -> Result<Self> {
        let digits = ((1u64 << NARROW_BITS) - 1).ilog(field.prime);
        let ring = Narrow::new(field.prime.pow(digits));
        let carried = |polys: &[Residues]| -> Vec<Residues> {
            polys.iter().map(|poly| poly.iter().map(|&own| ring.element(field.residue(own))).collect()).collect()
        };
        let (mut images, mut numerators) =
            (carried(factors), carried(&field.partial_fractions(factors).unwrap_or_default()));
        let image = integers::modulo(&ring, poly);
        let (target, over_lead) = (ring.monic(&image), ring.invert(image[image.len() - 1]));
        let mut all = ring.product_of_all(&images);
        for _ in 0..digits.next_power_of_two().ilog2() {
            pay(8 * poly.len() * poly.len())?;
            let error = ring.difference(&target, &all);
            for (image, numerator) in images.iter_mut().zip(&numerators) {
                *image = ring.sum(image, ring.one, &share(&ring, &error, numerator, image));
            }
            all = ring.product_of_all(&images);
            for (image, numerator) in images.iter().zip(&mut numerators) {
                let nearly_one = share(&ring, &ring.divide(all.clone(), image).0, numerator, image);
                *numerator = ring.product_modulo(numerator, &ring.difference(&[ring.element(2)], &nearly_one), image);
            }
        }
        let numerators = numerators.iter().map(|numerator| ring.scaled(numerator, over_lead)).collect();
        let factors = images.iter().map(|image| image.iter().map(|&own| ring.residue(own).into()).collect()).collect();
        Ok(Self { poly, prime: field.prime, modulus: ring.prime.into(), factors, ring, images, numerators })
    }

    pub fn lift_to(&mut self, bits: usize) -> Result<()> {
        while self.modulus.bit_len() < bits {
            let next = &self.modulus * self.ring.prime;
            let product = self.product(&Vec::from_iter(0..self.factors.len()), &next)?;
            let error =
                Vec::from_iter(self.poly.iter().zip(product).map(|(wanted, found)| (wanted - found) / &self.modulus));
            let error = integers::modulo(&self.ring, &error);
            for ((factor, image), numerator) in self.factors.iter_mut().zip(&self.images).zip(&self.numerators) {
                for (own, digit) in factor.iter_mut().zip(share(&self.ring, &error, numerator, image)) {
                    *own += &self.modulus * self.ring.residue(digit);
                }
            }
            self.modulus = next;
        }
        Ok(())
    }

    /// Of the leading coefficient and the chosen factors, with the residues that are nearest to 0.
    pub fn product(&self, chosen: &[usize], modulus: &UBig) -> Result<Integers> {
        let lead = &self.poly[self.poly.len() - 1];
        Ok(self.monic_product(chosen, modulus)?.into_iter().map(|own| least_residue(own * lead, modulus)).collect())
    }

    fn monic_product(&self, chosen: &[usize], modulus: &UBig) -> Result<Integers> {
        if let [only] = chosen {
            return Ok(self.factors[*only].clone());
        }
        let (left, right) = chosen.split_at(chosen.len() / 2);
        let product = integers::product(&self.monic_product(left, modulus)?, &self.monic_product(right, modulus)?)?;
        Ok(product.into_iter().map(|own| own % modulus).collect())
    }
}

/// The part of an error that falls to one factor.
fn share(ring: &Narrow, error: &[u64], numerator: &[u64], factor: &[u64]) -> Residues {
    ring.product_modulo(&ring.divide(error.to_vec(), factor).1, numerator, factor)
}

pub fn least_residue(number: IBig, modulus: &UBig) -> IBig {
    let residue = number.rem_euclid(IBig::from(modulus.clone()));
    if &residue << 1 > *modulus { IBig::from(residue) - modulus } else { residue.into() }
}
