//! `synchrotron.sm`, inline. Change any step, and it no longer compiles.

use symachin::symachin;

fn main() {
    symachin! {
        // The power that a moving charge radiates in the direction n is given by Lienard's formula.
        // Its numerator is |n x ((n - beta) x betadot)|^2, with beta the velocity over c, and betadot its rate of change.

        // Here n, beta and betadot stand for vectors. Their scalar products are nb = n.beta, nd = n.betadot,
        // bd = beta.betadot, bb = beta.beta and dd = betadot.betadot.
        [along_n] define n -> 1; beta -> nb; betadot -> nd; end
        [products] define
            n^2 -> 1;      n*beta -> nb;        n*betadot -> nd;
            beta^2 -> bb;  beta*betadot -> bd;  betadot^2 -> dd;
        end

        // The triple product is a x (b x c) = b (a.c) - c (a.b). A scalar product with n is linear.
        [kappa] apply $along_n linearly to n - beta;
        assert $kappa = 1 - nb;
        [field]: (n - beta)*nd - betadot*$kappa;

        // The field is transverse, as radiation must be.
        [longitudinal] apply $along_n linearly to $field;
        assert $longitudinal = 0;

        // Its square is the numerator, for any motion.
        [general] apply $products to $field^2;
        assert $general = $kappa^2*dd + 2*$kappa*nd*bd - (1 - bb)*nd^2;
        print "general:" $general;

        // Now let the speed be b and the size of betadot a, and let n have the polar angle theta from the velocity
        // and the azimuth phi. The symbols ct, st and cp are cos(theta), sin(theta) and cos(phi).

        // Acceleration along the velocity, as in a linear accelerator: nothing is radiated straight ahead.
        [linear] define nb -> b*ct; nd -> a*ct; bd -> a*b; bb -> b^2; dd -> a^2; end
        [parallel] apply $linear to $general;
        [parallel] replace ct^2 -> 1 - st^2 in $parallel;
        assert $parallel = a^2*st^2;
        print "parallel:" $parallel;

        // Acceleration across the velocity, as in a synchrotron.
        [circular] define nb -> b*ct; nd -> a*st*cp; bd -> 0; bb -> b^2; dd -> a^2; end
        [perpendicular] apply $circular to $general;
        assert $perpendicular = a^2 * ((1 - b*ct)^2 - (1 - b^2)*st^2*cp^2);

        // By powers of the speed. A slow charge leaves Larmor's pattern of a dipole.
        [order] group $perpendicular by [2] b^2; [1] b; [0] other; end
        assert $order.0 = a^2 * (1 - st^2*cp^2);
        assert $perpendicular = $order.0 + $order.1*b + $order.2*b^2;
        print "perpendicular, order 0:" $order.0;
        print "perpendicular, order 1:" $order.1;
        print "perpendicular, order 2:" $order.2;

        // In the plane of the orbit, nothing is radiated where cos(theta) = b.
        eval $perpendicular with a = 1; b = 0.8; ct = b; st = 0.6; cp = 1; assert 0;

        // At nine tenths of the speed of light, in the same direction:
        [value] eval $perpendicular with a = 1; b = 0.9; ct = 0.8; st = 0.6; cp = 1; assert 0.01;
        print "at b = 0.9:" $value;
    }
    println!("The general numerator has {} terms.", general.term_count());
}
