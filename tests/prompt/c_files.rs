//! What C programs and test suites write: raw dumps, pairs, hexadecimal floats and bare hexadecimal words.

use crate::command::Sandbox;

/// The DFT of 1, 2, 3, 4, from its definition.
const SPECTRUM: [[f64; 2]; 4] = [[10.0, 0.0], [-2.0, 2.0], [-2.0, 0.0], [-2.0, -2.0]];

fn holding(files: &[(&str, &[u8])]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, contents) in files {
        sandbox.file(name, contents);
    }
    sandbox
}

fn split(line: &str) -> Vec<&str> {
    line.split(' ').filter(|word| !word.is_empty()).collect()
}

#[track_caller]
fn passes(sandbox: &Sandbox, line: &str) {
    assert!(sandbox.stdout(&split(line)).starts_with("OK"), "{line}");
}

#[track_caller]
fn refuses(sandbox: &Sandbox, line: &str, cause: &str) {
    let message = sandbox.refusal(&split(line));
    assert!(message.contains(cause), "{line}: {message}");
}

/// A file as it was understood: its product with 1, in JSON without spaces or quotes.
#[track_caller]
fn read(contents: impl AsRef<[u8]>, flags: &str) -> String {
    let one = if flags.contains("--shape") || flags.contains("--grid") { "[[1]]" } else { "[1]" };
    let sandbox = holding(&[("data", contents.as_ref())]);
    sandbox.words(&split(&format!("convolve data {one} --format json {flags}"))).replace([' ', '"'], "")
}

fn singles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|&x| (x as f32).to_ne_bytes()).collect()
}

#[test]
fn dumps_are_read_by_their_dtype() {
    assert_eq!(read([1, 0, 0xfe, 0xff], "--dtype <i2"), "[1,-2]");
    assert_eq!(read([1, 0, 0xfe, 0xff], "--dtype >u2"), "[256,65279]");
    assert_eq!(read([0x1f, 0x8b], "--dtype uint8"), "[31,139]");
    assert_eq!(read(0x3fc0u16.to_ne_bytes(), "--float --dtype bfloat16"), "[1.5]");
    assert_eq!(read(0x3e00u16.to_ne_bytes(), "--float --dtype half"), "[1.5]");
    assert_eq!(read(0.1f64.to_ne_bytes(), "--float --dtype double"), "[0.1]");
    assert_eq!(read(singles(&[1.5, -2.0]), "--float --dtype complex64"), "[1.5-2.0j]");
    assert_eq!(read([1, 2, 3, 4, 5, 6], "--dtype int8 --shape -1,3"), "[[1,2,3],[4,5,6]]");
    assert_eq!(read("1\n2\n3\n4\n5\n6\n", "--shape 3,2"), "[[1,2],[3,4],[5,6]]");
    assert_eq!(read([0; 8192], "--dtype int32 --terms 2"), "[0,0]");
}

#[test]
fn each_file_may_have_its_own_dtype_and_shape() {
    let signal = singles(&[1.0, 2.0, 3.0, 4.0, 1.0, 2.0, 3.0, 4.0]);
    let half = singles(&SPECTRUM[..3].as_flattened().repeat(2));
    let whole = singles(SPECTRUM.as_flattened());
    let here = &holding(&[("in", &signal), ("half", &half), ("whole", &whole), ("in.txt", b"1\n2\n3\n4\n")]);
    let both = "check-dft in half --real --axes -1 --dtype float32 --dtype complex64";
    passes(here, &format!("{both} --shape 2,4 --shape 2,3"));
    passes(here, &format!("{both} --shape 2,-1"));
    refuses(here, &format!("{both} --shape 2,4"), "half: its 6 numbers do not fill the shape 2,4");
    passes(here, "check-dft in.txt whole --dtype complex64");
    passes(here, "check-dft [1,2,3,4] whole --dtype float32 --pairs=2");
    let report =
        here.stdout(&split("check-dft [1,2,3,4] whole --dtype complex64 --dtype int8 --format json"));
    assert!(report.contains("\"precision\": \"f32\""), "{report}");
}

#[test]
fn a_doubtful_dump_is_refused_with_its_cause() {
    let wav = b"RIFF\x24\0\0\0WAVEfmt ";
    let latin = b"# gr\xf6\xdfe\n1\n2\n3\n4\n";
    let here = &holding(&[("odd", &[0, 0, 128, 63, 0]), ("none", b""), ("wav", wav), ("latin", latin)]);
    refuses(here, "dft odd", "--dtype");
    refuses(here, "dft odd --dtype float32", "5 bytes");
    refuses(here, "dft none --dtype float32", "empty");
    refuses(here, "dft wav --dtype int16", "WAV");
    refuses(here, "dft latin --dtype int16", "UTF-8");
    refuses(here, "dft odd --dtype float", "float32 or float64");
    refuses(here, "dft odd --dtype i8", "int8 or int64");
    refuses(here, "dft odd --dtype f32", "numpy's names");
    refuses(here, "dft odd --dtype int8 --shape -1,-1", "only one");
    refuses(here, "dft odd --dtype int8 --shape 0,-1", "at least 1");
    refuses(here, "dft odd --dtype int8 --shape 2^40,2^40", "do not fill");
    here.file("digits.bin", "1 2");
    assert_eq!(here.words(&split("convolve digits.bin 1 --dtype uint8")), "49 32 50");
}

#[test]
fn a_spectrum_passes_however_printf_wrote_it() {
    type Row = fn(usize, f64, f64) -> String;
    let forms: [(&str, Row, &str); 13] = [
        ("", |_, re, im| format!("{re:.6} {im:.6}\n"), "--pairs"),
        ("", |_, re, im| format!("{re:9.3}\t{im:9.3}\r\n"), "--pairs"),
        ("re,im\n", |_, re, im| format!("{re},{im}\n"), "--pairs"),
        ("Imag;Real\n", |_, re, im| format!("{im};{re}\n"), "--pairs"),
        ("k re im\n", |k, re, im| format!("{k} {re:e} {im:e}\n"), "--pairs"),
        ("", |_, re, im| format!("({re}, {im})\n"), "--pairs"),
        ("", |_, re, im| format!("{re}\n{im}\n"), "--pairs=2"),
        ("", |_, re, im| format!("{re}, {im}, "), "--pairs=2"),
        ("", |_, re, im| format!("({re},{im})\n"), ""),
        ("Spectrum (n = 4)\n", |_, re, im| format!("({re:e},{im:e}) "), ""),
        ("", |k, re, im| format!("{k} ({re},{im})\n"), ""),
        ("", |_, re, im| format!("{re} + {im}i\n"), ""),
        ("", |_, re, im| format!("{re:.3} - {:.3}*I\n", -im), ""),
    ];
    for (title, row, flags) in forms {
        let rows = SPECTRUM.iter().enumerate().map(|(k, &[re, im])| row(k, re, im));
        let text = format!("{title}{}", String::from_iter(rows));
        let here = holding(&[("in", b"1\n2\n3\n4\n"), ("out", text.as_bytes())]);
        let outcome = here.run(&split(&format!("check-dft in out {flags}")));
        assert_eq!(outcome.status, 0, "{text:?}: {outcome:?}");
    }
}

#[test]
fn two_columns_are_no_b_file_for_a_dft_unless_declared() {
    let ramp = b"0 0\n1 0\n2 0\n3 0\n";
    let here = &holding(&[("ramp", ramp), ("ramp.b", ramp), ("out", b"6 0\n-2 2\n-2 0\n-2 -2\n")]);
    refuses(here, "dft ramp", "--pairs");
    refuses(here, "dft out", "--pairs");
    refuses(here, "check-dft ramp out", "--pairs");
    passes(here, "check-dft ramp out --pairs");
    assert_eq!(here.words(&split("dft ramp --pairs")), "6.0+0.0j -2.0+2.0j -2.0+0.0j -2.0-2.0j");
    assert_eq!(here.words(&split("dft ramp.b --real")), "0.0+0.0j 0.0+0.0j 0.0+0.0j");
    for line in ["convolve ramp 1 --float", "check-dft ramp out --grid", "check-dft ramp out --flat"] {
        assert!(here.run(&split(line)).stderr.contains("--pairs"), "{line}");
    }
}

#[test]
fn pairs_are_chosen_among_the_operands() {
    let here =
        &holding(&[("columns", b"1 2\n3 4\n"), ("list", b"1\n-1\n"), ("product", b"1 2\n2 2\n-3 -4\n")]);
    passes(here, "check columns list product --pairs");
    assert_eq!(here.words(&split("convolve columns list --float --pairs=1,2")), "3.0+1.0j 7.0+1.0j");
    passes(here, "check-dft [1,2,3,4] [10,0,-2,2,-2,0] --real --pairs");
    passes(here, "check-dft [10,0,-2,2,-2,0] [1,2,3,4] --real --inverse --pairs");
    refuses(here, "check-dft [1,2,3,4] [10,0,-2,2,-2,0,-2,-2] --pairs", "--pairs=2");
    refuses(here, "dft [1,2,3] --pairs", "3 numbers cannot be pairs");
    refuses(here, "dft list --pairs=2", "operand 2");
    refuses(here, "dft 1+x+O(x^2) --pairs", "series");
    refuses(here, "dft columns --pairs --descending", "--descending");
    refuses(here, "convolve columns list --pairs", "--float");
    let grid = "[[1.0+2.0j],[3.0+4.0j]]";
    assert_eq!(read("1 2\n3 4\n", "--float --pairs=1 --shape 2,1"), grid);
    assert_eq!(
        read("1 2 3 4\n5 6 7 8\n", "--float --pairs=1 --grid"),
        "[[1.0+2.0j,3.0+4.0j],[5.0+6.0j,7.0+8.0j]]"
    );
}

#[test]
fn pairs_of_a_stream_are_complex_but_lists_stay_lists() {
    assert_eq!(
        read("(1,2) (3,-4)\n(5,6) (7,8)\n", "--float --grid"),
        "[[1.0+2.0j,3.0-4.0j],[5.0+6.0j,7.0+8.0j]]"
    );
    assert_eq!(read("(1,2)\n(3,4)\n", "--float --grid"), "[[1.0,2.0],[3.0,4.0]]");
    assert_eq!(read("[(1,2),(3,4)]", "--float --grid"), "[[1.0,2.0],[3.0,4.0]]");
    assert_eq!(read("(1,2)", "--float"), "[1.0,2.0]");
    assert_eq!(read("(1,2)", "--float --pairs=1"), "[1.0+2.0j]");
}

#[test]
fn two_signs_make_one() {
    assert_eq!(read("-2 + -2i", "--float"), "[-2.0-2.0j]");
    assert_eq!(read("[1 - -2i, 3 + +4i, 5e-1 + -1e-1j]", "--float"), "[1.0+2.0j,3.0+4.0j,0.5-0.1j]");
    refuses(&holding(&[("data", b"1.0 + -2.0i\n3.0 + 4.0i\n")]), "convolve data 1", "--float");
    for text in ["-2 + -2i", "1 + -2i + 3i", "1 + - -2i\n3 * 4i\n", "2i + 1", "x + -2i"] {
        for line in ["dft data", "convolve data 1"] {
            let message = holding(&[("data", text.as_bytes())]).run(&split(line)).stderr;
            assert!(!message.contains(['\u{1e}', '\u{fffd}']) && !message.contains("u{1e}"), "{message}");
        }
    }
}

#[test]
fn hexadecimal_floats_are_exact() {
    for separator in ["\n", " ", "\t", ";", ", "] {
        let text = ["0x1.999999999999ap-4", "-0X1.8P+1", "0x0p+0", "0xcp-3"].join(separator);
        assert_eq!(read(text, "--float"), "[0.1,-3.0,0.0,1.5]");
    }
    assert_eq!(read("0x1.8p+1\n0x1p+4\n", ""), "[3,16]");
    assert_eq!(read("0x1.ep+0 + -0x1.ep-1i\n0x1p+0+0x1p+1i\n", "--float"), "[1.875-0.9375j,1.0+2.0j]");
    assert_eq!(read("(0x1p+0,-0x1p-1) (0x1.ap+1,0x0p+0)", "--float"), "[1.0-0.5j,3.25+0.0j]");
    // 1 + 2^-63 is a long double, and no f64.
    let here = &holding(&[("long", b"0x8.000000000000001p-3\n-0x1p+0\n"), ("huge", b"0x1p+99999\n")]);
    let sum = here.words(&split("convolve long [1,1] --float --mode valid"));
    assert_eq!(sum.parse(), Ok(0.5f64.powi(63)));
    refuses(here, "dft huge", "out of range");
}

#[test]
fn bare_hexadecimal_is_read_in_a_stated_base() {
    let forms = [
        "face\n0010\n1e3\n",
        "// vector\r\nFACE 00_10 1E3\r\n",
        "Input values\n\n0xface\n0x10\n0x1e3",
        "f = {face, 10, 1e3};",
    ];
    for text in forms {
        assert_eq!(read(text, "--input-base 16"), format!("[{},{},{}]", 0xface, 0x10, 0x1e3), "{text}");
    }
    assert_eq!(read("a,b\n1,ff\n2,-c\n", "--input-base 16 --header --column b"), "[255,-12]");
    assert_eq!(read("ffff\n7fff\n", "--input-base 16 --dtype int16"), "[-1,32767]");
    assert_eq!(read("3fc00000 c0000000\n", "--input-base 16 --dtype >c8 --float"), "[1.5-2.0j]");

    let here =
        &holding(&[("f", b"0a\n10\n"), ("typo", b"fgff\n10\n"), ("point", b"1\n1.8\n"), ("wide", b"1ff\n")]);
    assert_eq!(
        here.words(&split("transform f --mod 97 --input-base 16")),
        format!("{} {}", 10 + 16, 97 + 10 - 16)
    );
    refuses(here, "transform typo --mod 97 --input-base 16", "line 1, \"fgff\" is not a number in base 16");
    refuses(here, "transform f --mod 97", "--input-base 16");
    refuses(here, "dft point --input-base 16", "line 2");
    refuses(here, "dft wide --input-base 16 --dtype int8", "8 bits");
}

#[test]
fn an_empty_column_is_called_empty() {
    let here =
        &holding(&[("named", b"a,b\n1,\n2,\n"), ("bare.csv", b"1,\n2,\n"), ("third", b"1;2;\n3;4;\n")]);
    refuses(here, "convolve named 1 --column 2", "column 2 is empty");
    refuses(here, "convolve bare.csv 1 --column 2", "column 2 is empty");
    refuses(here, "convolve third 1 --column 3", "column 3 is empty");
    refuses(here, "convolve third 1 --column 4", "no column 4");
}
