//! Pajek's .net files.

use super::graph::{Graph, Step, Values, valued};
use crate::error::{Result, excerpt};
use crate::files::cells::number;
use crate::files::source::Source;

const MOST_VERTICES: usize = 10_000_000;

fn lines(text: &str) -> impl Iterator<Item = (u64, &str)> {
    (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, line)| !line.is_empty() && !line.starts_with('%'))
}

pub fn is_pajek(text: &str) -> bool {
    let starts = |line: &str, word: &str| {
        line.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    lines(text)
        .next()
        .is_some_and(|(_, line)| starts(line, "*vertices") || starts(line, "*network"))
}

/// A text in quotes, or a list of times in square brackets, is one word.
fn words(mut line: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while !line.is_empty() {
        let (word, rest) = match line.as_bytes()[0] {
            b'"' => line[1..].split_once('"').unwrap_or((&line[1..], "")),
            b'[' => line.split_once(']').unwrap_or((line, "")),
            _ => line.split_once(char::is_whitespace).unwrap_or((line, "")),
        };
        words.push(word);
        line = rest.trim_start();
    }
    words
}

struct Parser {
    graph: Graph,
    section: String,
    /// The vertices of the first kind, in a network with two.
    first_kind: Option<usize>,
    matrix_rows: usize,
}

impl Parser {
    fn vertex<'a>(&self, word: &'a str) -> Step<&'a str> {
        let count = self.graph.ids.len();
        match word.parse::<usize>() {
            Ok(number)
                if (1..=count).contains(&number)
                    && word.starts_with(|c: char| ('1'..='9').contains(&c)) =>
            {
                Ok(word)
            }
            _ => Err((
                format!("`{}` is not a vertex from 1 to {count}", excerpt(word)),
                "correct it, or the count after *Vertices",
            )),
        }
    }

    fn start_section(&mut self, words: &[&str]) -> Step {
        (self.section, self.matrix_rows) = (words[0].to_lowercase(), 0);
        if self.section != "*vertices" {
            return Ok(());
        }
        if !self.graph.ids.is_empty() {
            return Err((
                "the file holds several networks or partitions".to_owned(),
                "save the network alone, as a .net file",
            ));
        }
        let count_at =
            |index: usize| words.get(index)?.parse().ok().filter(|&count| count <= MOST_VERTICES);
        let count = count_at(1).ok_or((
            format!("*Vertices needs a count of up to {MOST_VERTICES}"),
            "write it after the word",
        ))?;
        self.first_kind = count_at(2);
        for vertex in 1..=count {
            let node = self.graph.node(&vertex.to_string());
            if let Some(first_kind) = self.first_kind {
                self.graph.describe(node, "bipartite", if vertex > first_kind { "1" } else { "0" });
            }
        }
        Ok(())
    }

    /// "1 2 0.5 [3-5,9] c Blue": the ends, a weight, times, then keys and values.
    fn add_edge(&mut self, line: u64, words: &[&str], is_directed: bool) -> Step {
        let [a, b, rest @ ..] = words else {
            return Err(("an edge needs two vertices".to_owned(), "complete it"));
        };
        let ends = [self.vertex(a)?, self.vertex(b)?];
        let weight = rest.first().copied().filter(|word| number(word, true).is_some());
        let (times, others): (Vec<&str>, Vec<&str>) =
            rest[weight.iter().len()..].iter().partition(|word| word.starts_with('['));
        // Pajek's own keys, for drawing, have one or two letters.
        let named = others
            .chunks_exact(2)
            .filter(|pair| pair[0].len() > 2)
            .filter_map(|pair| valued(pair[0], Some(pair[1])));
        let values: Values = valued("weight", weight).into_iter().chain(named).collect();
        let Some(times) = times.first() else {
            return self.graph.link(line, ends, is_directed, &values);
        };
        self.graph.has_open_ends = true;
        times[1..].split(',').try_for_each(|period| {
            let (start, end) = period.split_once('-').unwrap_or((period, period));
            let period = [
                valued("start", Some(start)),
                valued("end", Some(end.trim().trim_start_matches('*'))),
            ];
            self.graph.link(line, ends, is_directed, values.iter().chain(period.iter().flatten()))
        })
    }

    fn add_matrix_row(&mut self, line: u64, words: &[&str]) -> Step {
        self.matrix_rows += 1;
        let row = self.matrix_rows.to_string();
        for (column, weight) in (self.first_kind.unwrap_or(0) + 1..)
            .zip(words)
            .filter(|(_, word)| word.parse() != Ok(0.0))
        {
            let column = column.to_string();
            self.graph.link(
                line,
                [self.vertex(&row)?, self.vertex(&column)?],
                true,
                &valued("weight", Some(weight)),
            )?;
        }
        Ok(())
    }

    fn read_line(&mut self, line: u64, words: &[&str]) -> Step {
        let is_directed = self.section.starts_with("*arcs");
        match self.section.as_str() {
            _ if words[0].starts_with('*') => self.start_section(words),
            "*vertices" => {
                let node = self.graph.node(self.vertex(words[0])?);
                words
                    .get(1)
                    .into_iter()
                    .for_each(|label| self.graph.describe(node, "label", label));
                Ok(())
            }
            "*edges" | "*arcs" => self.add_edge(line, words, is_directed),
            "*edgeslist" | "*arcslist" => words[1..]
                .iter()
                .try_for_each(|other| self.add_edge(line, &[words[0], other], is_directed)),
            "*matrix" => self.add_matrix_row(line, words),
            section => Err((
                format!("the section `{}` is not read", excerpt(section)),
                "save the network alone, as a .net file",
            )),
        }
    }
}

pub fn read(source: &Source) -> Result<Graph> {
    let mut parser = Parser {
        graph: Graph::new("Pajek"),
        section: String::new(),
        first_kind: None,
        matrix_rows: 0,
    };
    parser.graph.prefers_labels = true;
    for (line, text) in lines(&source.text) {
        parser
            .read_line(line, &words(text))
            .map_err(|(problem, remedy)| source.fault(line, problem, remedy))?;
    }
    Ok(parser.graph)
}
