//! Names what is plainly not data, or is data in a form that is not read.

use crate::error::{Error, Result};

const DOWNLOAD: &str = "download the file itself, with the site's Download or Raw link";
const UNPACK: &str = "unpack it; gzip, and zip with one file, are read as they are";
const EXPORT: &str = "export the table as CSV";
const EXPORT_NETWORK: &str = "export it as CSV, GraphML, GEXF, GML or Pajek";

/// By their first bytes.
const BINARY: &[(&[u8], &str, &str)] = &[
    (b"%PDF-", "a PDF document", EXPORT),
    (b"\x89PNG", "a picture", EXPORT),
    (b"\xff\xd8\xff", "a picture", EXPORT),
    (b"PAR1\x15", "a Parquet file", EXPORT),
    (b"ARROW1\0", "a Feather file", EXPORT),
    (b"SQLite format 3", "an SQLite database", EXPORT),
    (b"\x89HDF", "an HDF5 file", EXPORT),
    (b"\x93NUMPY", "a NumPy array", "write it with numpy.savetxt"),
    (b"\x80\x04\x95", "a Python pickle", EXPORT),
    (b"\x80\x05\x95", "a Python pickle", EXPORT),
    (b"MATLAB 5", "a MATLAB file", EXPORT),
    (b"RDX2\n", "an R data file", "write it with write.csv"),
    (b"RDX3\n", "an R data file", "write it with write.csv"),
    (b"X\n\0\0\0", "an R data file", "write it with write.csv"),
    (b"$FL2@", "an SPSS file", EXPORT),
    (b"<stata_dta>", "a Stata file", EXPORT),
    (
        b"\xd0\xcf\x11\xe0",
        "an xls workbook, or has a password",
        "save it as xlsx or CSV, without a password",
    ),
    (b"BZh91AY", "a bzip2 archive", UNPACK),
    (b"\xfd7zXZ", "an xz archive", UNPACK),
    (b"\x28\xb5\x2f\xfd", "a zstd archive", UNPACK),
    (b"7z\xbc\xaf", "a 7z archive", UNPACK),
    (b"Rar!\x1a", "a rar archive", UNPACK),
];

fn refusal(what: &str, remedy: &str) -> Result<()> {
    Err(Error::input(format!("the file is {what}")).remedy(remedy))
}

pub fn refuse_binary(bytes: &[u8]) -> Result<()> {
    if bytes.get(257..262) == Some(b"ustar") {
        return refusal("a tar archive", UNPACK);
    }
    let found = BINARY.iter().find(|(start, ..)| bytes.starts_with(start));
    found.map_or(Ok(()), |(_, what, remedy)| refusal(what, remedy))
}

pub fn refuse_text(text: &str) -> Result<()> {
    let start = text.trim_start().chars().take(1000).collect::<String>().to_lowercase();
    let starts = |openings: &[&str]| openings.iter().any(|opening| start.starts_with(opening));
    let packed: String = start.split_whitespace().collect();
    let first_line = start.lines().next().unwrap_or_default().trim_end();
    let is_one_line = text.len() < 1000 && start.trim_end() == first_line;
    let has = |tags: &[&str]| tags.iter().any(|tag| start.contains(tag));
    // A table may have a line of JSON for its title.
    let has_table_below =
        text.lines().nth(1).is_some_and(|line| line.starts_with(char::is_alphabetic));
    if starts(&["version https://git-lfs"]) {
        refusal("a Git LFS pointer, not the data", &format!("run `git lfs pull`, or {DOWNLOAD}"))
    } else if is_one_line && has(&["annex/objects/"]) {
        refusal("a git-annex pointer, not the data", "run `git annex get` on it")
    } else if starts(&["<"])
        && has(&["<!doctype html", "<html", "<head>", "<body", "<table"])
        && !has(&["<graphml", "<gexf"])
    {
        refusal("a web page (HTML), not the data", DOWNLOAD)
    } else if is_one_line
        && starts(&[
            "404: not found",
            "404 not found",
            "not found",
            "403 forbidden",
            "access denied",
            "bad request",
            "no data",
            "internal server",
        ])
    {
        refusal("a web server's error message, not the data", DOWNLOAD)
    } else if starts(&["%%matrixmarket matrix array"]) {
        refusal(
            "a dense Matrix Market file, which is not read",
            "write it as a sparse matrix, or as CSV",
        )
    } else if start.starts_with("1 ")
        && start.lines().any(|line| line == "#")
        && !start.contains("# ")
    {
        refusal("in the Trivial Graph Format, which is not read", EXPORT_NETWORK)
    } else if starts(&["{\\rtf"]) {
        refusal("a word processor's document (RTF)", "save it as plain text")
    } else if ["{\"", "[{", "[[", "[\""].iter().any(|opening| packed.starts_with(opening))
        && !has_table_below
    {
        refusal("JSON, which is not read", EXPORT_NETWORK)
    } else if starts(&["graph ", "digraph ", "strict ", "/* created by igraph"])
        && has(&["{"])
        && !packed.starts_with("graph[")
    {
        refusal("in Graphviz's DOT language, which is not read", EXPORT_NETWORK)
    } else if starts(&["dl", "leda.graph", "nodedef>", "*node data"])
        && (packed.starts_with("dln=") || !starts(&["dl"]))
    {
        refusal("a network in a format that is not read (DL, LEDA, GDF or VNA)", EXPORT_NETWORK)
    } else {
        Ok(())
    }
}
