#!/usr/bin/env python3
"""Times the same rules in symachin, Yacas and FORM: rules.py [SYMACHIN]

Needs `yacas` and `form` on the path. Each time is that of the whole process, and the best of three.
Every system must print the same checksum of its result.
"""

import subprocess
import sys
import tempfile
import time
from math import comb, factorial
from pathlib import Path

MODES = range(1, 6)
DEGREE = 1000
POLYNOMIAL = "+".join(f"{n + 1}*x^{n}" for n in range(DEGREE, 0, -1))


def operators(form: str) -> list[str]:
    return [form.format(kind=kind, mode=f"{mode}{n}") for kind, mode in ("ak", "cl") for n in MODES]


# The checksum is the number of terms: the ways to contract any number of pairs.
ORDERING = sum(comb(len(MODES), pairs) ** 2 * factorial(pairs) for pairs in range(len(MODES) + 1)), {
    "symachin": f"""
        operator a(k), c(k); function delta(k, l);
        [r] define a(?k)*c(?l) -> c(?l)*a(?k) + delta(?k, ?l); end
        [e] rewrite {"*".join(operators("{kind}({mode})"))} with $r;
        printn $e;""",
    # Yacas has no products that keep their order, so a term is a factor, the ordered start and the rest.
    "yacas": f"""
        10 # order(_factor, _done, {{}}) <-- {{factor*word(done)}};
        20 # order(_factor, _done, _rest)_(Length(done) > 0 And swaps(done[Length(done)], rest[1])) <-- [
            Local(last, before); last := done[Length(done)]; before := Delete(done, Length(done));
            Concat(order(factor, before, rest[1] : last : Tail(rest)),
                   order(factor*delta(last[1], rest[1][1]), before, Tail(rest)));
        ];
        30 # order(_factor, _done, _rest) <-- order(factor, Append(done, rest[1]), Tail(rest));
        10 # swaps(a(_k), c(_l)) <-- True;
        20 # swaps(_x, _y) <-- False;
        Echo(Length(order(1, {{}}, {{{",".join(operators("{kind}({mode})"))}}})));""",
    "form": f"""
        Off statistics; Symbols k,l,k1,...,k5,l1,...,l5; Functions a,c; CFunction delta;
        Local E = {"*".join(operators("{kind}({mode})"))};
        repeat id a(k?)*c(l?) = c(l)*a(k) + delta(k,l);
        .sort
        #$n = termsin_(E);
        #write "%$", $n
        .end""",
}

# The checksum is the derivative at 1.
DERIVATIVE = sum(n * (n + 1) for n in range(1, DEGREE + 1)), {
    "symachin": f"""
        [d] define
            d(?x, ?x) -> 1;
            d(?c, ?x) -> 0 when free_of(?c, ?x);
            d(?f + ?g, ?x) -> d(?f, ?x) + d(?g, ?x);
            d(?x^?n, ?x) -> ?n * ?x^(?n - 1);
            d(?f * ?g, ?x) -> d(?f, ?x)*?g + ?f*d(?g, ?x);
        end
        [e] rewrite d({POLYNOMIAL}, x) with $d;
        eval $e with x = 1; end""",
    "yacas": f"""
        10 # d(_x, _x) <-- 1;
        20 # d(_c, _x)_IsFreeOf(x, c) <-- 0;
        30 # d(_f + _g, _x) <-- d(f, x) + d(g, x);
        40 # d(_x^_n, _x) <-- n * x^(n - 1);
        50 # d(_f * _g, _x) <-- d(f, x)*g + f*d(g, x);
        e := d({POLYNOMIAL}, x);
        x := 1; Echo(Eval(e));""",
    # FORM splits a sum and takes out a coefficient by statements of their own.
    "form": f"""
        Off statistics; Symbols x,f,g,n; CFunction d;
        Local E = d({POLYNOMIAL});
        SplitArg d;
        repeat id d(f?,g?,?rest) = d(f) + d(g,?rest);
        Normalize d;
        id d(x^n?) = n*x^(n - 1);
        id d(x) = 1;
        id x = 1;
        .sort
        #write "%E", E
        .end""",
}


def seconds(command: list[str], script: Path, checksum: int) -> float:
    start = time.perf_counter()
    done = subprocess.run([*command, script.name], cwd=script.parent, capture_output=True, text=True, input="")
    elapsed = time.perf_counter() - start
    if str(checksum) not in done.stdout.split():
        sys.exit(f"{command[0]} did not print {checksum}:\n{done.stdout[:400]}{done.stderr[:400]}")
    return elapsed


def main() -> None:
    symachin = Path(sys.argv[1] if len(sys.argv) > 1 else "target/release/symachin").resolve()
    systems = {
        "symachin": ([str(symachin)], "rules.sm", ""),
        "yacas": (["sh", "-c", 'ulimit -s unlimited; exec yacas -pc "$0"'], "rules.ys", "MaxEvalDepth(1000000);"),
        "form": (["form", "-q"], "rules.frm", "#: MaxTermSize 200000\n#: WorkSpace 400000000"),
    }
    print(f"{'seconds':12}" + "".join(f"{name:>10}" for name in systems) + f"{'yacas/ours':>12}{'form/ours':>12}")
    for task, (checksum, scripts) in {"ordering": ORDERING, "derivative": DERIVATIVE}.items():
        best = []
        for name, (command, file, setup) in systems.items():
            with tempfile.TemporaryDirectory() as folder:
                script = Path(folder, file)
                script.write_text("\n".join(line.strip() for line in f"{setup}{scripts[name]}".splitlines()) + "\n")
                best.append(min(seconds(command, script, checksum) for _ in range(3)))
        print(f"{task:12}" + "".join(f"{t:10.3f}" for t in best) + "".join(f"{t / best[0]:12.2f}" for t in best[1:]))


if __name__ == "__main__":
    main()
