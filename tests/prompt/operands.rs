//! What an operand says besides its numbers: that it is a file, its variable, its modulus and where it ends.

use crate::command::Sandbox;

fn split(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

/// A directory with the first five Catalan numbers, and the start of Klein's j, as b-files.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.file("catalan", "0 1\n1 1\n2 2\n3 5\n4 14\n");
    sandbox.file("klein", "-1 1\n0 744\n1 196884\n");
    sandbox
}

#[track_caller]
fn gives(sandbox: &Sandbox, line: &str, expected: &str) {
    assert_eq!(sandbox.words(&split(line)), expected, "{line}");
}

#[track_caller]
fn refuses(sandbox: &Sandbox, line: &str, cause: &str) {
    let message = sandbox.refusal(&split(line));
    assert!(message.contains(cause), "{line}: {message}");
}

#[test]
fn a_name_that_is_a_file_is_the_file() {
    let here = &Sandbox::new();
    refuses(here, "convolve a b", "a: no such file");
    refuses(here, "dft a", "a: no such file");
    here.file("a", "1\n2\n");
    refuses(here, "convolve a b", "b: no such file");
    here.file("b", "3\n4\n");
    gives(here, "series f --let f=a --terms 2", "1 2");
    gives(here, "series f --let f=a --let a=5 --terms 2", "5 0");
    gives(here, "transform a --mod 17", "3 16");
    gives(here, "convolve a b -o a", "");
    assert_eq!(here.read("a"), "3\n10\n8\n");

    for name in ["x", "2024-01", "ff"] {
        here.file(name, "7");
        gives(here, &format!("convolve {name} 2"), "14");
        gives(here, &format!("mul {name} 2 --input-base 16"), "14");
        gives(here, &format!("calc 2n --let n={name}"), "14");
    }
    gives(here, "calc n --let n=x --let x=3", "3");
}

#[test]
fn operands_share_one_variable() {
    let here = &Sandbox::new();
    for line in
        ["convolve 1+x 1+y", "convolve x y", "convolve (1+x)^2 Pol([1,1],y)", "convolve 0.5+x 1+y --float"]
    {
        refuses(here, line, "cyclotome expand");
    }
    refuses(here, "check 1+x 1+y [1,2,1]", "one in y");
    gives(here, "convolve 1+t 1+t --format poly", "1 + 2*t + t^2");
    gives(here, "convolve [1,1] 1+t --format poly", "1 + 2*t + t^2");
}

#[test]
fn a_product_of_truncated_series_is_known_only_so_far() {
    let here = &sandbox();
    for (operands, expected) in [
        ("1+x+O(x^2) 1+x+O(x^2)", "1 + 2*x + O(x^2)"),
        ("1+x+O(x^2) 1+x+O(x^2) --verify --mod 2", "1 + O(x^2)"),
        ("1+x+O(x^5) 1+x", "1 + 2*x + x^2 + O(x^5)"),
        ("1+x+O(x^5) 1+x --terms 2", "1 + 2*x + O(x^2)"),
        ("x+O(x^2) x^3+x^4+O(x^9)", "x^4 + O(x^5)"),
        ("O(x^2) O(x^3)", "O(x^5)"),
        ("(1+x)^2+O(x^3) [0,0,1]", "x^2 + 2*x^3 + x^4 + O(x^5)"),
        ("Ser([1,1]) [1,1]", "1 + 2*x + O(x^2)"),
        ("0.5+x+O(x^2) [1,1j] --float", "(0.5+0.0j) + (1.0+0.5j)*x + O(x^2)"),
        // C = 1 + x·C².
        ("catalan catalan", "1 + 2*x + 5*x^2 + 14*x^3 + 42*x^4 + O(x^5)"),
        ("klein klein", "x^-2 + 1488*x^-1 + 947304 + O(x^1)"),
        ("klein [1j] --float", "(0.0+1.0j)*x^-1 + (0.0+744.0j) + (0.0+196884.0j)*x + O(x^2)"),
    ] {
        gives(here, &format!("convolve {operands} -o h.poly"), "");
        assert_eq!(here.read("h.poly").trim(), expected);
        let float = if operands.contains("--float") { " --float" } else { "" };
        gives(here, &format!("convolve h.poly 1 --format poly{float}"), expected);
    }
    gives(here, "convolve 1+x+O(x^4) 1+x", "1 2 1 0");
    gives(here, "transform 1+O(x^4) --mod 17", "1 1 1 1");
    gives(here, "convolve catalan [1,1] --column 2", "1 2 3 7 19 14");
    refuses(here, "convolve catalan [1,1] --terms 6", "only the first 5");
    for flag in ["--cyclic 8", "--negacyclic 8", "--correlate", "--mode same"] {
        refuses(here, &format!("convolve [1,1] catalan {flag}"), "start of a series");
    }
    refuses(here, "convolve 1+O(x^1000000000000) 1", "memory");
}

#[test]
fn what_series_and_count_write_stays_truncated() {
    let here = &Sandbox::new();
    for file in ["f.poly", "f.b", "b000108.txt"] {
        gives(here, &format!("series 1/(1-x^2) --terms 4 -o {file}"), "");
        gives(here, &format!("convolve {file} {file}"), "1 0 2 0");
        gives(here, &format!("count catalan --terms 3 -o {file}"), "");
        gives(here, &format!("convolve {file} {file}"), "1 2 5");
    }
    gives(here, "count binomial --row 2 --format poly", "1 + 2*x + x^2");
}

#[test]
fn negative_exponents_are_kept_or_refused() {
    let here = &sandbox();
    gives(here, "convolve klein 1 --format bfile", "-1 1 0 744 1 196884");
    gives(here, "series t^2*f --let f=klein --terms 4", "0 1 744 196884");
    gives(here, "convolve klein 1 --column 2", "1 744 196884");
    refuses(here, "convolve klein 1", "--format poly");
    for line in ["transform klein --mod 7", "dft klein", "check klein 1", "check-dft klein"] {
        refuses(here, line, "--column 2");
    }
}

#[test]
fn the_name_of_a_b_file_says_what_it_is() {
    let here = &Sandbox::new();
    gives(here, "count catalan --terms 3 -o b000108.txt", "");
    assert_eq!(here.read("b000108.txt"), "0 1\n1 1\n2 2\n");
    gives(here, "convolve b000108.txt 1 --flat", "1 1 2");
    gives(here, "count catalan --terms 3 -o b000108.txt --format lines", "");
    gives(here, "convolve b000108.txt [1,1]", "1 2 3");
    here.file("B000045_2.TXT", "1  5\n");
    gives(here, "convolve B000045_2.TXT 1", "0 5");
    gives(here, "convolve B000045_2.TXT 1 --column 2", "5");
    gives(here, "count catalan --terms 3 -o b1.txt", "");
    assert_eq!(here.read("b1.txt"), "1\n1\n2\n");
}

#[test]
fn one_term_keeps_its_index_in_a_b_file() {
    let here = &Sandbox::new();
    for (line, expected) in [
        ("count partitions --at 10", "10 42"),
        ("count binomial --row 5 --at 2", "2 10"),
        ("series 1/(1-x) --at 10^20", "100000000000000000000 1"),
        ("expand (1+x)^5 --at 2", "2 10"),
    ] {
        gives(here, &format!("{line} --format bfile"), &format!("# b-file {expected}"));
    }
    refuses(here, "expand (x+y)^2 --at 1,1 --format bfile", "one index");
    refuses(here, "series 1/(1-x-y) --at x=1,y=1 --format bfile", "one index");
}

#[test]
fn residues_keep_their_modulus() {
    let here = &Sandbox::new();
    for command in ["mul", "convolve"] {
        for operands in ["Mod(3,7) Mod(5,7)", "Mod(3,7) 5", "-2 Mod(3,7)", "Mod(3,7)*Mod(5,7) 1"] {
            gives(here, &format!("{command} {operands}"), "1");
        }
        refuses(here, &format!("{command} Mod(3,7) Mod(5,11)"), "moduli conflict");
    }
    gives(here, "convolve Mod(3,7) 5 --mod 7 --algorithm float", "1");
    gives(here, "transform [Mod(3,17),Mod(5,17)] --mod 17", "8 15");
    gives(here, "transform [Mod(3,17),Mod(5,17)] --fermat 4", "8 15");
    gives(here, "calc 5n --let n=Mod(3,7) --mod 7", "1");
    gives(here, "series f^2 --let f=[Mod(3,7)] --terms 1 --mod 7", "2");
    here.file("flint", "2 7  3 1");
    gives(here, "convolve flint 5 --skip-length", "1 5");
    refuses(here, "convolve Mod(3,7) 5 --mod 11", "moduli conflict");
    for line in [
        "convolve Mod(3,7) 5 --float",
        "check Mod(3,7) 5",
        "dft Mod(3,7)",
        "mul Mod(3,7) 5 --scratch work --base 16",
        "transform Mod(3,7) --mod 17",
        "transform [1] --times Mod(3,7) --mod 17",
        "transform Mod(3,7) --fermat 4",
        "transform [[Mod(3,7)]] --polynomial",
        "calc 5n --let n=Mod(3,7)",
        "series f^2 --let f=[Mod(3,7)] --terms 1 --mod 11",
    ] {
        refuses(here, line, "residues modulo 7");
    }
}
