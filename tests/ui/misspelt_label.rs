use symachin::symachin;

fn main() {
    symachin! {
        [energy]: m*c^2;
        print $enrgy;
    }
}
