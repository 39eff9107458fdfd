//! Files as people have them: each form gives the clean result, or a refusal that names the cause.

use crate::command::Sandbox;

/// Runs `COMMAND data 1 FLAGS`, which prints the file as it was understood.
fn arguments<'a>(command: &'a str, flags: &'a str) -> Vec<&'a str> {
    [command, "data", "1"].into_iter().chain(flags.split_whitespace()).collect()
}

fn holding(contents: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.file("data", contents);
    sandbox
}

#[track_caller]
fn assert_reads(command: &str, contents: impl AsRef<[u8]>, flags: &str, expected: &str) {
    let outcome = holding(&contents).run(&arguments(command, flags));
    let words = outcome.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(
        words,
        expected,
        "{:?} {flags}: {}",
        String::from_utf8_lossy(contents.as_ref()),
        outcome.stderr
    );
}

#[track_caller]
fn assert_refuses(command: &str, contents: impl AsRef<[u8]>, flags: &str, cause: &str) {
    let outcome = holding(&contents).run(&arguments(command, flags));
    let shown = String::from_utf8_lossy(contents.as_ref());
    assert!(outcome.status == 2 && outcome.stderr.contains(cause), "{shown:?} {flags}: {outcome:?}");
}

/// The file as a grid in JSON, without spaces.
fn grid(contents: impl AsRef<[u8]>, flags: &str) -> String {
    let mut arguments = arguments("convolve", flags);
    arguments[2] = "[[1]]";
    arguments.extend(["--format", "json"]);
    holding(contents).words(&arguments).replace(' ', "")
}

fn utf16(text: &str) -> [Vec<u8>; 2] {
    [u16::to_le_bytes, u16::to_be_bytes].map(|bytes| text.encode_utf16().flat_map(bytes).collect())
}

#[test]
fn every_encoding_and_line_end_reads_alike() {
    let text = "# größe 𝑥\nWert\n\u{2212}1\n\n+20 # inline\n300\x1a";
    for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
        let text = text.replace('\n', line_end);
        let marked = format!("\u{feff}{text}");
        let [little, big] = utf16(&marked);
        for bytes in [text.as_bytes(), marked.as_bytes(), &little, &big] {
            assert_reads("convolve", bytes, "", "-1 20 300");
        }
    }
}

#[test]
fn what_is_not_text_is_refused_with_its_cause() {
    for unmarked in utf16("1\n2\n") {
        assert_refuses("convolve", unmarked, "", "no byte-order mark");
    }
    let utf32 = Vec::from_iter("\u{feff}1\n2\n".chars().flat_map(|c| u32::from(c).to_le_bytes()));
    assert_refuses("convolve", utf32, "", "UTF-32");
    assert_refuses("convolve", b"\xff\xfe1\0\n\x002", "", "line 2 is not UTF-16LE text");
    assert_refuses("convolve", b"1\n2\n# gr\xf6\xdfe\n", "", "line 3 is not UTF-8 text");
    assert_refuses("mul", b"\x965\n", "", "line 1 is not UTF-8 text");
    assert_refuses("convolve", b"1\n2\0\0\n3\n", "", "line 2 holds a zero byte");
    // A minus sign that an earlier conversion lost must not make its line a title.
    assert_refuses("convolve", "\u{fffd}5\n2\n", "", "line 1");
}

#[test]
fn one_integer_in_every_form() {
    for form in [
        "1234567890",
        "+1234567890\r\n",
        "0x499602D2",
        "0o11145401322",
        "0b1001001100101100000001011010010",
        "0x49 96 02 d2",
        "123\\\n4567\\\r\n890\n",
        "1_234_567_890",
        "1 234 567 890",
        "1\u{202f}234\u{202f}567\u{202f}890",
        "1,234,567,890",
        "1,234,\n567,890",
        "\"1,234,567,890\"",
        "=\"1234567890\"",
        "'1234567890",
        "[1234567890]",
        "1.234567890000000000e+09",
        "１２３４５６７８９０",
        "The number\nn = 1234567890;",
        "value,\n1234567890,\n,\n",
        "```\n1234567890\n```\n",
        "2*3^2*5*3607*3803",
    ] {
        assert_reads("mul", form, "", "1234567890");
    }
    assert_reads("mul", "-123\n0567\n8", "", "-12305678");
    assert_reads("mul", "1,000", "--decimal comma", "1");
    assert_reads("mul", "1.000", "--decimal comma", "1000");
    assert_reads("mul", "3e12", "", "3000000000000");
    assert_reads("mul", "1 2\n3", "--join", "123");
    assert_reads("mul", "ff\n", "--input-base 16", "255");
    assert_reads("mul", "0b1", "--input-base 16", "177");
    for list in ["1 2 3", "1,2,3", "12,34", "1\n2\n3\n", "123, 456", "12345\n678\n90123", "1234,567"] {
        assert_refuses("mul", list, "", "--join");
    }
    for (form, cause) in [
        ("[1,2]", "list of 2"),
        ("5 -3", "list of 2"),
        ("1.5", "not an integer"),
        ("1.000", "--decimal"),
        ("7/2", "not an integer"),
        ("1.23457E+15", "lost digits"),
        ("0x12g4", "line 1, column 5"),
        ("", "empty"),
        ("1234...7890", "not a number"),
    ] {
        assert_refuses("mul", form, "", cause);
    }
    assert_refuses("mul", format!("{0}\n{0}l{0}\n", "7".repeat(60)), "", "line 2, column 61");
    assert_refuses("mul", format!("{}\n123\n", "abc".repeat(20)), "", "not a number");
}

#[test]
fn pieces_are_joined_only_if_they_show_that_they_were_cut() {
    let digits = "9876543211".repeat(20);
    let cut = |digits: &str, width, mark: &str| {
        Vec::from_iter(digits.as_bytes().chunks(width).map(|piece| str::from_utf8(piece).unwrap())).join(mark)
    };
    for form in
        [cut(&digits, 70, "\n"), cut(&digits, 50, "\\\n"), cut(&digits, 5, " "), cut(&digits, 10, " ")]
    {
        assert_reads("mul", form, "", &digits);
    }
    let power = format!("1{}", "0".repeat(91));
    assert_reads("mul", cut(&power, 46, "\n"), "", &power);
    assert_reads(
        "mul",
        cut(&format!("0x{}", "f".repeat(126)), 64, "\n"),
        "--base 16",
        &format!("0x{}", "f".repeat(126)),
    );
    for (len, width, mark) in [
        (92, 46, "\n"),
        (92, 46, " "),
        (92, 80, "\n"),
        (137, 46, "\n"),
        (10, 4, "\n"),
        (10, 5, " "),
        (200, 4, " "),
    ] {
        let form = cut(&digits[..len], width, mark);
        assert_refuses("mul", &form, "", "--join");
        assert_reads("mul", &form, "--join", &digits[..len]);
    }
    assert_refuses("mul", "# b-file\n100 123\n", "", "sequence");
}

#[test]
fn a_list_in_every_form() {
    for form in [
        "1,-2,30",
        "1; -2; 30;",
        "1\t-2\t30\n",
        "  1   -2 \t 30 ",
        "1,\n-2,\n30,\n",
        "1, -2,\n30",
        "[1,\n -2,\n 30,\n]",
        "{1, -2, 30}",
        "(1, -2, 30)",
        "[ 1 -2\n 30]",
        "[1; -2; 30]",
        "array([ 1, -2,\n       30], dtype=int8)",
        "np.array([1., -2., 30.])",
        "[np.int64(1), np.int64(-2), np.int64(30)]",
        "c(1, -2, 30)",
        "%1 = [1, -2, 30]~",
        "// exported\n[\"1\", \"-2\", \"30\"]",
        "[True, -0x2, 3_0]",
        "1.000000000000000000e+00\n-2.000000000000000000e+00\n3.000000000000000000e+01\n",
        "1,0;-2,00;30",
        "Results, 2024\n\n\"a, b\"\n\"1\"\n=\"-2\"\n'30\n\"\"\n",
        "sep=;\nvalue;;\n1;;\n-2;;\n30;;\n;;\n",
        ",\n,value\n,1\n,-2\n,30\n",
        "x\n1\n-2\n30",
        "[kg]\n1\n-2\n30",
        "f*g\n1\n-2\n30\n",
        "30*x^2 - 2*x + 1",
        "1 + 30t**2 \u{2212} 2 t",
        "Coefficients of (1+x)^5\np(z) = 10z² + 1 +\n -2*z + 20·z^2 + O(z^3)",
        "(5x - 1)*(6x + 1) - x + 2",
        "# b-file\n0 1\n1 -2\n2 30\n",
        "n\ta(n)\n0\t1\n1\t-2\n2\t30\n",
    ] {
        assert_reads("convolve", form, "", "1 -2 30");
    }
    assert_reads("convolve", "2 7\n3 8\n", "", "0 0 7 8");
    assert_reads("convolve", "1, 2,\n3, 4,\n", "", "1 2 3 4");
    assert_reads("convolve", "\"1,234\"\n5\n", "", "1234 5");
    assert_reads("convolve", "1\u{a0}234\n5\n", "", "1234 5");
    assert_reads("convolve", "1.234,0;5", "", "1234 5");
    assert_reads("convolve", "1,0\n2,0\n", "--decimal comma", "1 2");
    assert_reads("convolve", "1,234;5", "--decimal point", "1234 5");
    assert_reads("convolve", "1e+05 9007199254740991.0", "", "100000 9007199254740991");
    assert_reads("convolve", "[2^64, -9223372036854775809]", "", "18446744073709551616 -9223372036854775809");
    assert_reads("convolve", "9223372036854775807x + x", "", "0 9223372036854775808");
}

#[test]
fn descending_reverses_lists_but_not_stated_exponents() {
    for form in ["[3, 2, 1]", "3x^2 + 2x + 1", "0 1\n1 2\n2 3"] {
        assert_reads("convolve", form, "--descending --terms 2", "2 1");
    }
}

#[test]
fn doubtful_lists_are_refused_with_the_place() {
    for (form, cause) in [
        ("[1, 2, ..., 9]", "shortened"),
        ("1, 2, 3, …", "shortened"),
        ("{1, <<7>>, 9}", "shortened"),
        ("1\n2\n9007199254740992.0", "line 3"),
        ("9.007199254740993000e+15", "lost digits"),
        ("1.23457E+11\n1", "lost digits"),
        ("1.23457e+06\n1", "lost digits"),
        ("1\n2.5\n", "not an integer"),
        ("1\nnan\n", "not a finite"),
        ("1,,3", "hole"),
        ("1\n2\n3\n4 5\n", "line 4"),
        ("1,0\n2,0\n", "--decimal comma"),
        (",2,3", "hole"),
        ("\"\"\n2\n3", "hole"),
        ("1\n\"\"\n3", "hole"),
        ("value\n\"\"\n2\n3", "hole"),
        ("n,name\n1,one\n2,two", "--column"),
        ("[1,,3]", "missing"),
        ("[1, 2", "never closed"),
        ("[1, 2] 3", "follows"),
        ("[1, null]", "null"),
        ("[]", "empty"),
        ("{\"a\": [1]}", "JSON object"),
        ("1\n#N/A\n3", "line 2"),
        ("#DIV/0!\n2\n3", "line 1"),
        ("n/a\n2\n3", "line 1"),
        ("1O\n2\n3", "line 1"),
        ("value\nabout 12\n3", "line 2"),
        ("1,2,x,4,\n5,6", "line 1"),
        ("1\n2\nTotal 3", "line 3"),
        ("1\n-2\nx\n", "line 3"),
        ("1,000,000", "--flat"),
        ("[1,000, 2,000]", "--flat"),
        ("1.000;2.000", "--decimal"),
        ("1,234\t5", "--decimal"),
        ("5.000\t6.000", "--decimal"),
        ("1.234\t5", "--decimal"),
        ("1,000;2", "--decimal"),
        ("cumsum([1,2,3])", "\"cumsum\" is unknown"),
        ("Vecrev([1, 2])", "\"Vecrev\" is unknown"),
        ("4  5 -3 0 7", "--skip-length"),
        ("x\n1 5\n2 -3\n", "--header"),
        ("1 + 2i", "imaginary unit"),
        ("1 + 2*I + I^2", "imaginary unit"),
        ("1.5000 E-20", "not an integer"),
        ("2 E-20", "part of a float"),
        ("O(1)", "no term"),
        ("x^2 + y", "variable"),
        ("1 + x^3 + O(x^2)", "O(…)"),
        ("(1+x)/2", "fraction"),
        ("0 1\n1 1\n3 2\n", "line 3"),
        ("value\n", "no numbers"),
        ("PK\x03\x04", "CSV"),
    ] {
        assert_refuses("convolve", form, "", cause);
    }
}

#[test]
fn a_table_needs_a_flag() {
    for form in ["5 6\n7 8\n", "a,b\r\n5,6\r\n7,8\r\n,\r\n", "5,6,\n7,8,\n", "[5, 6; 7, 8]", "[5 6]\n[7 8]"] {
        assert_refuses("convolve", form, "", "--grid");
        assert_eq!(grid(form, "--grid"), "[[5,6],[7,8]]");
        assert_reads("convolve", form, "--flat", "5 6 7 8");
        assert_reads("convolve", form, "--column 2", "6 8");
    }
    for form in ["[[5,6],[7,8]]", "array([[5, 6],\n  [7, 8]])", "[[5 6]\n [7 8]]", "{{5,6},{7,8}}"] {
        assert_eq!(grid(form, ""), "[[5,6],[7,8]]");
    }
    assert_eq!(grid("0 6\n1 8\n", "--grid"), "[[0,6],[1,8]]");
    assert_refuses("convolve", "[[1,2],[3]]", "", "--flat");
    assert_refuses("convolve", "[[1,2],3]", "", "--flat");
    assert_refuses("convolve", "1 2 3\n4 5\n", "--grid", "line 2");
    assert_refuses("convolve", "1,2,3\n4,5,\n7,8,9\n", "--flat", "hole");
    assert_refuses("convolve", "1,2\n,\n7,8\n", "--grid", "hole");
}

#[test]
fn a_column_is_chosen_by_name_or_number() {
    let sheet = "Survey;;\nRows;3;\n\nitem;\"Größe\nin m\";Next Value\nitem #1;1,0;4\nb;2;5\nc;3;\n";
    assert_reads("convolve", sheet, "--column größe_in_m", "1 2 3");
    assert_reads("convolve", sheet, "--column NEXTVALUE", "4 5");
    assert_refuses("convolve", sheet, "--column weight", "Next Value");
    assert_refuses("convolve", sheet, "--column 4", "1 to 3");
    assert_reads("convolve", "# n value\n5 6\n7 8\n", "--column value", "6 8");
    assert_reads("convolve", ",0\n0,6\n1,8\n", "--column 2", "6 8");
    assert_reads("convolve", "a,6\n\nb,8\n", "--column 2", "6 8");
    assert_refuses("convolve", "a,b\n1,\n2,8\n", "--column b", "line 2");
    assert_refuses("convolve", "a,b\n1,6\n2,8\nSumme,14\n", "--column b", "line 4");
    assert_refuses("convolve", "a,b\nx,6\ny,8\nTotal,14\n", "--column b", "line 4");
    assert_refuses("convolve", "a,b\n1,1,234\n2,8\n", "--column b", "line 2");
    let both = ["convolve", "data", "data", "--column", "a", "--column", "b"];
    assert_eq!(holding("a,b\n1,3\n2,4\n").words(&both), "3 10 8");
}

#[test]
fn guesses_are_noted() {
    for (form, note) in [("value\n1\n2", "\"value\""), ("1 5\n2 6", "b-file")] {
        assert!(holding(form).run(&arguments("convolve", "")).stderr.contains(note), "{form}");
        assert_eq!(holding(form).run(&arguments("convolve", "--quiet")).stderr, "");
    }
}

#[test]
fn a_blank_line_in_a_lone_column_may_be_an_empty_cell() {
    let sandbox = Sandbox::new();
    sandbox.file("one.csv", "1\r\n\r\n3\r\n");
    assert!(sandbox.refusal(&["convolve", "one.csv", "1"]).contains("line 2: this line is blank"));
    assert_eq!(sandbox.words(&["convolve", "one.csv", "1", "--flat"]), "1 3");
    sandbox.file("top.csv", "\n2\n3\n");
    assert!(sandbox.refusal(&["convolve", "top.csv", "1"]).contains("line 1: this line is blank"));
    sandbox.file("two.csv", "a\n\n2\n3\n");
    assert!(
        sandbox
            .refusal(&["convolve", "two.csv", "1", "--column", "a"])
            .contains("line 2: this line is blank")
    );
    assert!(sandbox.refusal(&["convolve", "two.csv", "1", "--column", "b"]).contains("no column"));
    assert_notes("data.csv", "1\n# a comment\n3\n\n", "", "1 3", "");
    assert_refuses("convolve", "a\n2\n3\n", "--column b", "no column");
}

#[test]
fn one_number_shows_the_decimal_mark_of_all() {
    for (form, expected) in [
        ("5.000\t0.125", "5.0 0.125"),
        ("5.000\t1.234e+01", "5.0 12.34"),
        ("5.000\t2,5", "5000.0 2.5"),
        ("5.000\t1.000.000", "5000.0 1000000.0"),
        ("5,000;0,125", "5.0 0.125"),
        ("5,000\t1,234.5", "5000.0 1234.5"),
        ("5.000 6.000", "5.0 6.0"),
    ] {
        assert_reads("convolve", form, "--float", expected);
    }
    assert_reads("convolve", "5.000\t6.000", "--decimal point", "5 6");
    assert_reads("convolve", "5.000\t6.000", "--decimal comma", "5000 6000");
    assert_refuses("convolve", "1.5;2,5", "--float", "--decimal");
}

#[test]
fn an_empty_corner_marks_an_index() {
    for form in [
        ",a,b\n2,5,6\n0,1,2\n",
        "\ta\tb\nx\t5\t6\ny\t1\t2\n",
        ",,a,b\n7,2,5,6\n7,0,1,2\n",
        ",a,b\n2024-01-01,5,6\n2024-01-02,1,2\n",
        ",a,b\n,5,6\n,1,2\n",
        ",a,b\n,(kg),\n2,5,6\n0,1,2\n",
        ",a,b\n-,kg,m\n2,5,6\n0,1,2\n",
    ] {
        assert_eq!(grid(form, "--grid"), "[[5,6],[1,2]]");
        assert_reads("convolve", form, "--column b", "6 2");
    }
    assert_eq!(grid(",2020,2021\n2,5,6\n0,1,2\n", "--grid --header"), "[[5,6],[1,2]]");
    assert_eq!(grid("n,a\n,kg\n2,5\n0,1\n", "--grid"), "[[2,5],[0,1]]");
    assert_refuses("convolve", ",a\n2,5\n0,1\nTotal,6\n", "", "line 4");
    let printed = "   a  b\n0  5  6\n1  1  2\n";
    assert_refuses("convolve", printed, "--grid", "--header");
    assert_eq!(grid(printed, "--grid --header"), "[[5,6],[1,2]]");
    assert_reads("convolve", "x\n1 5\n2 -3\n", "--header", "5 -3");
}

#[test]
fn any_column_of_a_wide_table_can_be_chosen() {
    let row = |cell: fn(usize) -> String| Vec::from_iter((1..=20_000).map(cell)).join(",");
    let table = [row(|k| format!("c{k}")), row(|k| k.to_string()), row(|k| format!("-{k}"))].join("\n");
    assert_reads("convolve", &table, "--column 16385", "16385 -16385");
    assert_reads("convolve", &table, "--column c20000", "20000 -20000");
    assert_refuses("convolve", &table, "--column 20001", "1 to 20000");
}

/// Checks that the command reads `contents` as `expected`, with a note that holds `note`, or with none.
#[track_caller]
fn assert_notes(name: &str, contents: &str, flags: &str, expected: &str, note: &str) {
    let sandbox = Sandbox::new();
    sandbox.file(name, contents);
    let mut arguments = arguments("convolve", flags);
    arguments[1] = name;
    let outcome = sandbox.run(&arguments);
    let is_noted = if note.is_empty() { outcome.stderr.is_empty() } else { outcome.stderr.contains(note) };
    let entries = outcome.stdout.split_whitespace();
    assert!(entries.eq(expected.split(' ')) && is_noted, "{contents:?} {flags}: {outcome:?}");
}

#[test]
fn pandas_headers_of_numbers() {
    let (series, frame) = ("0\n5\n-3\n7\n", "0,1\n5,6\n7,8\n");
    for (contents, flags, expected, note) in [
        (series, "", "0 5 -3 7", "--no-header"),
        (series, "--no-header", "0 5 -3 7", ""),
        (series, "--header", "5 -3 7", "skipped"),
        (series, "--column 0", "5 -3 7", "skipped"),
        ("1\n5\n", "", "1 5", ""),
        ("value\n0\n5\n", "--header", "0 5", "skipped"),
        (frame, "--flat", "0 1 5 6 7 8", "--header"),
        (frame, "--column 0", "5 7", "skipped"),
        ("0,1,\n5,6,\n7,8,\n", "--column 0", "5 7", "skipped"),
        (",0,\n0,5,\n1,-3,\n", "--flat", "5 -3", "names the rows"),
        ("\tx\n1\t5\n2\t-3\n", "", "5 -3", "names the rows"),
        (frame, "--column 1", "0 5 7", "--header"),
        (frame, "--column 1 --header", "6 8", "skipped"),
        ("Rain\n2020,2021\n5,6\n", "--column 2021 --header", "6", "2 lines"),
        (",0\n0,5\n1,-3\n", "", "5 -3", "names the rows"),
        (",0,1\n0,5,6\n1,7,8\n", "--column 1 --header", "6 8", "skipped"),
    ] {
        assert_notes("data.csv", contents, flags, expected, note);
    }
    assert_notes("data", series, "", "0 5 -3 7", "");
    assert_eq!(grid(frame, "--grid --header"), "[[5,6],[7,8]]");
    assert_eq!(grid(",0,1\n0,5,6\n1,7,8\n", "--grid"), "[[5,6],[7,8]]");
    let both = ["convolve", "data", "data", "--column", "0", "--column", "1"];
    assert_eq!(holding(frame).words(&both), "30 82 56");
    assert_refuses("convolve", ",0,1\n0,5,6\n1,7,8\n", "--column 1", "--header");
    assert_refuses("convolve", "value\n1\n2\n", "--no-header", "line 1");
    assert_refuses("convolve", ",0\n0,5\n1,6\n2,\n", "", "hole");
}

#[test]
fn polynomials_as_algebra_systems_print_them() {
    for form in [
        "poly1d([ 7,  0, -3,  5])",
        "np.poly1d([7, 0, -3, 5], variable='t')",
        "Polynomial([ 5., -3.,  0.,  7.], domain=[-1.,  1.], window=[-1.,  1.], symbol='x')",
        "Poly(7*x**3 - 3*x + 5, x, domain='ZZ')",
        "Poly([7, 0, -3, 5], x)",
        "Pol([7, 0, -3, 5])",
        "Polrev([5, -3, 0, 7])",
        "p := 7*x^3-3*x+5;",
        "> p := 7*x^3 - 3*x + 5:\n",
        "Out[3]= 5 - 3 x + 7 x^3 + O[x]^4\n",
        "\x1b[0;35m7*x^3 - 3*x + 5\x1b[0m\n",
    ] {
        assert_notes("data", form, "", "5 -3 0 7", "");
        assert_reads("convolve", form, "--descending", "7 0 -3 5");
    }
    for (form, expected) in [
        ("Mod(3, 7)", "3"),
        ("[Mod(3, 17), Mod(15, 17)]", "3 15"),
        ("%1 = Mod(3, 7)*x^2 + Mod(1, 7)*x + Mod(5, 7)\n", "5 1 3"),
        ("Poly(x**2 - 2, x, modulus=7)", "5 0 1"),
        ("Vecsmall([1, 2])", "1 2"),
    ] {
        assert_notes("data", form, "", expected, "");
    }
    for (form, cause) in [
        ("[Mod(3, 7), Mod(1, 5)]", "two moduli"),
        ("Mod(4, 7)/2", "divided"),
        ("2^Mod(4, 7)", "integer is needed"),
        ("Poly(x, x, modulus=0)", "positive"),
        ("Poly(y + 1, x, domain='ZZ[y]')", "ZZ[y]"),
        ("Poly(y + 1, x)", "not the variable"),
        ("Poly(y + 1, x, y, domain='ZZ')", "\"y\""),
        ("poly1d([1, 2], r=True)", "r=True"),
        ("Chebyshev([1., 2.], domain=[-1.,  1.], window=[-1.,  1.], symbol='x')", "Chebyshev basis"),
        ("Polynomial([3., 2.], domain=[0., 5.], window=[-1.,  1.], symbol='x')", "convert()"),
        ("    2\n-3 x + 5\n", "line above"),
        ("   3     2\n7 x + 1 x - 3 x + 5\n", "line above"),
        ("1 + x^4 + O[x]^4", "O(…)"),
    ] {
        assert_refuses("convolve", form, "", cause);
    }
}

/// A variable as Octave 7 saves it.
fn octave(kind: &str, rest: &str) -> String {
    format!(
        "# Created by Octave 7.3.0, Mon Jan 01 03:19:59 2024 UTC\n# name: a\n# type: {kind}\n{rest}\n\n\n"
    )
}

#[test]
fn what_octave_saves() {
    let range = |parts: &str| octave("double_range", &format!("# base, limit, increment\n{parts}"));
    let row = octave("matrix", "# rows: 1\n# columns: 3\n 1 2 3");
    for (file, expected) in [
        (range("1 5 1"), "1 2 3 4 5"),
        (range("10 0 -3"), "10 7 4 1"),
        (octave("range", "# base, length, increment\n4 3 0"), "4 4 4"),
        (octave("int32 matrix", "# ndims: 2\n 1 4\n 5\n -3\n 0\n 7"), "5 -3 0 7"),
        (octave("global matrix", "# rows: 2\n# columns: 1\n 1\n 2"), "1 2"),
        (octave("sparse matrix", "# nnz: 2\n# rows: 1\n# columns: 5\n1 2 5\n1 4 7"), "0 5 0 7 0"),
        (octave("uint64 scalar", "18446744073709551615"), "18446744073709551615"),
        (row.clone(), "1 2 3"),
        ("# name: taps\n# type: matrix\n1\n2\n".into(), "1 2"),
    ] {
        assert_notes("data", &file, "", expected, "");
    }
    assert_reads("convolve", range("0 1 0.25"), "--float", "0.0 0.25 0.5 0.75 1.0");
    let complex = octave("complex matrix", "# rows: 1\n# columns: 2\n (1.5,2) (3,-4.5)");
    assert_reads("convolve", &complex, "--float", "1.5+2.0j 3.0-4.5j");
    assert_eq!(grid(&row, "--grid"), "[[1,2,3]]");
    assert_eq!(
        grid(octave("int8 matrix", "# ndims: 2\n 2 3\n 1\n 4\n 2\n 5\n 3\n 6"), ""),
        "[[1,2,3],[4,5,6]]"
    );
    assert_eq!(grid(octave("diagonal matrix", "# rows: 2\n# columns: 3\n3\n4"), ""), "[[3,0,0],[0,4,0]]");
    for (file, cause) in [
        (format!("{row}# name: b\n# type: scalar\n4\n"), "\"a\", \"b\""),
        (range("0 0.5 0.10000000000000001"), "rounding"),
        (range("5 1 1"), "empty"),
        (range("1 1e+14 1"), "memory"),
        (complex, "--float"),
        (octave("cell", "# rows: 1\n# columns: 1\n# name: <cell-element>\n# type: scalar\n1"), "\"cell\""),
        (octave("matrix", "# rows: 2\n# columns: 2\n 1 2\n 3"), "ends before"),
        (format!("{row}4\n"), "follows"),
        (octave("sparse matrix", "# nnz: 1\n# rows: 1\n# columns: 2\n1 3 5"), "position 3"),
        ("MATLAB 5.0 MAT-file, Platform: GLNXA64\0\x01IM".into(), ".mat file"),
        ("\0\0\0\0\x02\0\0\0\x03\0\0\0\0\0\0\0\x02\0\0\0m\0".into(), ".mat file"),
        ("Octave-1-L\0\x01".into(), "save -text"),
    ] {
        assert_refuses("convolve", file, "--max-memory 1G", cause);
    }
    assert_refuses("mul", range("1 5 1"), "--join", "list of 5");
}

#[test]
fn what_r_writes() {
    for form in [
        "\"x\"\n\"1\" 5\n\"2\" -3\n\"3\" 7\n",
        "\"x\"\n\"1\"\t5\n\"2\"\t-3\n\"3\"\t7\n",
        "\"x\"\n\"a\" 5\n\"b\" -3\n\"c\" 7\n",
        "\"x\"\n\"1\" \"5\"\n\"2\" \"-3\"\n\"3\" \"7\"\n",
        "\"\",\"x\"\n\"1\",5\n\"2\",-3\n\"3\",7\n",
        "\"\";\"x\"\n\"1\";5\n\"2\";-3\n\"3\";7\n",
    ] {
        for flags in ["", "--column x", "--column 2"] {
            assert_reads("convolve", form, flags, "5 -3 7");
        }
    }
    for form in [
        "\"1\" 5\n\"2\" -3\n\"3\" 7\n",
        "[1]  5 -3  7\n",
        " [1]  5 -3\n [3]  7",
        "c(5L, -3L, 7L)",
        "5L\n-3L\n7L",
        "x <-\nc(5, -3, 7)\n",
    ] {
        assert_reads("convolve", form, "", "5 -3 7");
    }
    let matrix = "\"V1\" \"V2\"\n\"1\" 1 3\n\"2\" 2 4\n";
    assert_eq!(grid(matrix, "--grid"), "[[1,3],[2,4]]");
    assert_reads("convolve", matrix, "--column V2", "3 4");
    assert_refuses("convolve", matrix, "", "2 rows and 2 columns");
    assert_eq!(grid("     [,1] [,2]\n[1,]    1    3\n[2,]    2    4\n", ""), "[[1,3],[2,4]]");
    assert_eq!(grid("\"Title\"\n\"1,234\",5\n\"2,345\",6\n", "--grid"), "[[1234,5],[2345,6]]");
    assert_reads("mul", format!("{}L", "9".repeat(50)), "", &"9".repeat(50));
    assert_reads("mul", "1L", "--input-base 22", "43");
    assert_reads("convolve", "1 - 5L", "", "1 -5");
    assert_reads("convolve", "[1]\n[2]\n", "", "1 2");
    assert_refuses("convolve", "[1] 5 -3\n[1] 7\n", "", "line 2");
    assert_refuses("convolve", "[1] 5 -3\n [ reached getOption(\"max.print\") ]", "", "shortened");
}

#[test]
fn a_header_above_empty_cells() {
    for flags in ["--header", "--header --flat", "--header --grid", "--header --skip-length"] {
        assert_refuses("convolve", "5,\n'", flags, "no numbers here");
    }
}

#[test]
fn a_length_before_the_list() {
    for (contents, flags, expected, note) in [
        ("4  5 -3 0 7\n", "--flat", "4 5 -3 0 7", ""),
        ("4  5 -3 0 7\n", "--skip-length", "5 -3 0 7", ""),
        ("4  5 -3 0 7\n", "--skip-length --descending", "7 0 -3 5", ""),
        ("3 17  5 0 1", "--skip-length", "5 0 1", ""),
        ("3\n5 0 1\n", "--skip-length", "5 0 1", ""),
        ("4 5 -3 0 7", "", "4 5 -3 0 7", ""),
        ("2  5  7", "", "2 5 7", ""),
    ] {
        assert_notes("data", contents, flags, expected, note);
    }
    assert_refuses("convolve", "3  5 7", "--skip-length", "does not start with its length");
    assert_eq!(grid("2 3  1 2 3 4 5 6", "--skip-length"), "[[1,2,3],[4,5,6]]");
}

#[test]
fn the_digits_of_a_constant() {
    for form in ["3.14159 26535\n", "3.\n1415926535", "pi = 3.1415\\\n926535"] {
        assert_reads("mul", form, "--join", "31415926535");
    }
    assert_reads("mul", "3.243f", "--join --input-base 16", "205887");
    assert_reads("mul", "12.00", "--join", "12");
    assert_reads("mul", "1.5e1", "--join", "15");
    assert_refuses("mul", format!("0.{}", "142857 ".repeat(9)), "", "--join");
}

#[test]
fn labels_do_not_disturb_a_column() {
    for form in [
        "name,v\n54 C,1\nbeta,2\n7,3\n",
        "name,v\nbeta,1\n54 C,2\n7,3\n",
        "name v\nbeta 1\n54 2\n7 3\n",
        "54 C,v\n5,1\n6,2\n7,3\n",
    ] {
        assert_reads("convolve", form, "--column v", "1 2 3");
    }
    for flags in ["--column v", "--column 2"] {
        assert_refuses("convolve", "name,v\nalpha,\nbeta,2\ngamma,3\n", flags, "line 2");
        assert_refuses("convolve", "name,v\nalpha,about 1\nbeta,2\ngamma,3\n", flags, "line 2");
        assert_reads("convolve", "name,v\n,kg\nbeta,2\ngamma,3\n", flags, "2 3");
    }
    assert_reads("convolve", "54 C\t-1\n-5 C\t2\n", "--column 2", "-1 2");
}

#[test]
fn complex_data_is_named_where_integers_are_needed() {
    for form in
        [" (1.000000000000000000e+00+2.000000000000000000e+00j)\n", " (1+2j)  (5+0j)\n (3-4j)  (0+1j)\n"]
    {
        assert_refuses("convolve", form, "", "--float");
        assert_refuses("mul", form, "", "is complex");
    }
}

fn npy(dtype: &str, is_fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': {dtype}, 'fortran_order': {order}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

#[test]
fn npy_in_every_dtype_and_order() {
    let mut cases: Vec<(String, Vec<u8>, String)> = vec![
        ("b1".into(), vec![1], "1".into()),
        ("f2".into(), vec![0x00, 0xc5], "-5".into()),
        ("f4".into(), (-5f32).to_le_bytes().into(), "-5".into()),
        ("f8".into(), (-5f64).to_le_bytes().into(), "-5".into()),
        ("f16".into(), 0xc001_a000_0000_0000_0000u128.to_le_bytes().into(), "-5".into()),
    ];
    for size in [1, 2, 4, 8] {
        let bytes = (-5i64).to_le_bytes()[..size].to_vec();
        cases.push((format!("i{size}"), bytes.clone(), "-5".into()));
        cases.push((format!("u{size}"), bytes, ((1u128 << (8 * size)) - 5).to_string()));
    }
    for (dtype, mut bytes, expected) in cases {
        assert_reads("convolve", npy(&format!("'<{dtype}'"), false, "(1,)", &bytes), "", &expected);
        bytes.reverse();
        assert_reads("mul", npy(&format!("'>{dtype}'"), false, "()", &bytes), "", &expected);
    }
    // Other writers than today's NumPy spell the header in other ways.
    for dtype in ["'=i8'", "'i8'", "\"int64\"", "u'q'"] {
        let data = [5i64, -3].map(i64::to_ne_bytes).concat();
        assert_reads("convolve", npy(dtype, false, "(2L,)", &data), "", "5 -3");
    }
    for (dtype, expected) in [("'u1'", "254"), ("'B'", "254"), ("'b'", "-2"), ("'b1'", "1"), ("'?'", "1")] {
        assert_reads("convolve", npy(dtype, false, "( 1 , )", &[254]), "", expected);
    }
    let reordered = b"\x93NUMPY\x03\0\x31\0\0\0{'shape':(1,),'fortran_order':False,'descr':'u1'}\x07";
    assert_reads("convolve", reordered, "", "7");
    let data = [1, 2, 3, 4, 5, 6];
    assert_eq!(grid(npy("'|u1'", false, "(2, 3)", &data), ""), "[[1,2,3],[4,5,6]]");
    assert_eq!(grid(npy("'|u1'", true, "(2, 3)", &data), ""), "[[1,3,5],[2,4,6]]");
    let data: Vec<u8> = (0..12).collect();
    assert_reads("convolve", npy("'|u1'", true, "(2, 3, 2)", &data), "--flat", "0 6 2 8 4 10 1 7 3 9 5 11");
}

#[test]
fn complex_numbers_as_they_are_printed() {
    for form in [
        "[ 1.5+2.j  -0.  -0.25j  3.  +0.j ]",
        "array([ 1.5+2.j  , -0. -0.25j,\n  3. +0.j  ], dtype=complex64)",
        "[(1.5+2j), -0.25j, (3+0j)]",
        "((1.5+2j), -0.25j, 3)",
        "[np.complex128(1.5+2j), np.complex128(-0.25j), np.complex128(3+0j)]",
        " (1.500000000000000000e+00+2.000000000000000000e+00j)\n (0.0e+00+-2.5e-01j)\n (3.0e+00+0.0e+00j)\n",
        "z\n1.5+2i\n-.25i\n3\n",
        "   1.5000 + 2.0000i   0.0000 - 0.2500i   3.0000 + 0.0000i",
        "[1.5 + 2.0im, 0.0 - 0.25im, 3.0 + 0.0im]",
        "1,5+2j;-0,25j;3",
        "[1.5000000 + 2*I, -2.5000000 E-1*I, 3]",
        "3/2 + 2*I\n-1/4*I\n3\n",
        "{1.5 + 2 I, -0.25 I, 3}",
        "15e-1+2.00000000000000000000001j,-25E-2j,3",
    ] {
        assert_reads("convolve", form, "--float", "1.5+2.0j 0.0-0.25j 3.0+0.0j");
    }
    assert_reads("convolve", "1 + 2i", "--float", "1.0+2.0j");
    for (form, expected) in [
        ("1 + 2*I", "1.0+2.0j"),
        ("1 - I", "1.0-1.0j"),
        ("1+2*i", "1.0+2.0j"),
        ("[I, -I]", "0.0+1.0j 0.0-1.0j"),
        ("1.5000 E-20", "1.5e-20"),
        ("0.E-38 - 1.5000 E20*I", "0.0-1.5e20j"),
        ("1.5000 E-20*x + 1", "1.0 1.5e-20"),
        ("I\n1\n2\n", "1.0 2.0"),
    ] {
        assert_reads("convolve", form, "--float", expected);
    }
    assert_reads("convolve", "Run 2 - I\n1\n2\n", "--float", "1.0 2.0");
    assert_refuses("convolve", "[1 + 2*I, 3]", "", "--float");
    assert_refuses("convolve", "2 + 3*I + 4", "--float", "real part");
    assert_refuses("convolve", "2j+1", "--float", "imaginary unit");
    // Beside a power, the letter is a variable.
    assert_reads("convolve", "1 + 2i + i^2", "--float", "1.0 2.0 1.0");
    for (form, cause) in
        [("[1+2j+3j]", "not a number"), ("[1, 2+nanj]", "entry 1"), ("1+2j\n1+2+3j\n", "line 2")]
    {
        assert_refuses("convolve", form, "--float", cause);
    }
    let parts = [1.5f32, -2.0];
    assert_reads(
        "convolve",
        npy("'<c8'", false, "(1,)", &parts.map(f32::to_le_bytes).concat()),
        "--float",
        "1.5-2.0j",
    );
    assert_reads(
        "convolve",
        npy("'>c8'", false, "(1,)", &parts.map(f32::to_be_bytes).concat()),
        "--float",
        "1.5-2.0j",
    );
}

#[test]
fn long_doubles_of_other_machines_are_refused() {
    let file = |dtype, len: usize, parts: &[u128]| {
        npy(
            dtype,
            false,
            &format!("({len},)"),
            &Vec::from_iter(parts.iter().flat_map(|part| part.to_le_bytes())),
        )
    };
    // IEEE quads: 1, 0, −2.5, 0.1 and 1/3. Then POWER's pair of doubles for 1.
    let tenth = 0x3ffb_9999_9999_9999_9999_9999_9999_999a;
    let third = 0x3ffd_5555_5555_5555_5555_5555_5555_5555;
    for entries in [&[0x3fff << 112, 0, 0xc000_4000 << 96][..], &[tenth], &[third], &[1f64.to_bits().into()]]
    {
        for flags in ["", "--float"] {
            assert_refuses("convolve", file("'<f16'", entries.len(), entries), flags, "ARM");
        }
    }
    assert_refuses("convolve", file("'<c32'", 1, &[0x3fff << 112, 0]), "--float", "ARM");
    // The padding of x87 numbers holds what was in memory, such as a part of an address or of a double.
    let numbers = [0, 0x3fff_8000 << 48, 0x4000_8000 << 48, 0x4000_c000 << 48];
    for padding in [0, 0x7ffd_1234_u128 << 80, 0x3ff0 << 112] {
        assert_reads("convolve", file("'<f16'", 4, &numbers.map(|bits| bits | padding)), "", "0 1 2 3");
    }
    assert_reads("convolve", file("'<f16'", 1, &[0]), "", "0");
}

#[test]
fn long_doubles_keep_their_digits() {
    // 2^60 + 100.5, and −2^60.
    let [above, below] = [0x403b_8000_0000_0000_0324u128, 0xc03b_8000_0000_0000_0000].map(u128::to_le_bytes);
    let sandbox = holding(npy("'<f16'", false, "(2,)", &[above, below].concat()));
    assert_eq!(sandbox.words(&["convolve", "data", "[1,1]", "--float", "--mode", "valid"]), "100.5");
    let outcome = sandbox.run(&["check", "[2^30]", "[2^30,-2^30]", "data"]);
    assert!(outcome.status == 1 && outcome.stdout.contains("given 1152921504606847076.5"), "{outcome:?}");
    assert_eq!(sandbox.words(&["series", "f", "--let", "f=data", "--terms", "1"]), "2305843009213694153/2");
}

#[test]
fn bfloat16_is_read_when_it_is_named() {
    let sandbox = holding(npy("'<V2'", false, "(1,)", &0x3e9au16.to_le_bytes()));
    assert!(sandbox.refusal(&["check", "[0.1]", "[3]", "data"]).contains("--precision bf16"));
    assert!(
        sandbox
            .stdout(&["check", "[0.1]", "[3]", "data", "--precision", "bf16"])
            .contains("given 0.30078125")
    );
}

#[test]
fn npy_that_cannot_be_trusted_is_refused() {
    for (file, cause) in [
        (npy("'|O'", false, "(1,)", b"\x80\x04"), "pickle"),
        (npy("'<c16'", false, "(1,)", &[0; 16]), "real"),
        (npy("[('a', '<i4')]", false, "(1,)", &[0; 4]), "structured"),
        (npy("'<f8'", false, "(1,)", &2f64.powi(53).to_le_bytes()), "lost digits"),
        (npy("'<f4'", false, "(1,)", &2f32.powi(24).to_le_bytes()), "lost digits"),
        (npy("'<i8'", false, "(1000000000000,)", &[0; 8]), "promises 8000000000000 bytes"),
        (npy("'<i8'", false, "(1,)", &[0; 16]), "promises 8 bytes"),
        (npy("'<i8'", false, "(4294967296, 4294967296)", &[]), "no file"),
        (npy("'<i8'", false, "(0,)", &[]), "empty"),
        (npy("'|i1'", false, &format!("({})", "1,".repeat(33)), &[0]), "33 axes"),
        (npy("'<i8'", false, &"(".repeat(5000), &[]), "plain array"),
        (b"\x93NUMPY\x02\x00\xff\xff\xff\xff{".to_vec(), "limit"),
        (npy("'<l'", false, "(1,)", &[0; 8]), "known size"),
        (npy("'<M8[s]'", false, "(1,)", &[0; 8]), "M8"),
        (npy("'<i8'", false, "(-1,)", &[0; 8]), "damaged"),
        (npy("'<i8'", false, "(1 1)", &[0; 8]), "damaged"),
        (b"\x93NUMPY\x04\x00".to_vec(), "version 4"),
        (b"\x93NUMPY\x01\x00\x40".to_vec(), "cut short"),
    ] {
        assert_refuses("convolve", file, "", cause);
    }
}
