use symachin::symachin;

fn main() {
    symachin! {
        import si;
        declare m :: kilogram;
        declare v :: metre/second;
        [1]: m*v^2 + m*v;
        [2]: x + metre;
        [3]: exp(x);
        index Row = [a]; index Column = [b];
        [4]: keys(Row) + keys(Column);
    }
}
