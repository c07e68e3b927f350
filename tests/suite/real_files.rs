//! Files as other tools write them: each is read rightly, or refused with a remedy that works.

use rust_xlsxwriter::{Chart, ChartType, Format, Formula, Workbook};
use serde_json::json;

use crate::contact_files::{counts, inspect, workbook};
use crate::support::*;

/// A file, flags, and its people, pairs and days.
pub const FILES: &[(&str, &str, &str)] = &[
    // Tables.
    ("a,b\n1,2.0\n2,3.0\n3,1.0\n4,1.0\n4,\n", "", "[4,4,null]"),
    ("\"\",\"a\",\"b\"\n\"1\",1e+05,7\n\"2\",100000,8\n", "", "[3,2,null]"),
    (
        "\"from\" \"to\"\n\"1\" 101 102\n\"2\" 102 103\n\"3\" 103 101\n\"4\" 101 104\n",
        "",
        "[4,4,null]",
    ),
    ("V1,V2\nana,ben\nben,cem\n", "", "[3,2,null]"),
    ("0,1\nana,ben\nben,cem\n", "", "[3,2,null]"),
    (",0,1\n0,7,8\n1,8,9\n2,9,5\n", "", "[4,3,null]"),
    (",kid,pal\n0,7,8\n1,8,9\n", "--columns a,b", "[3,2,null]"),
    ("from,to,note\nana,ben,\"lunch,\nthen a walk\"\nben,cem,\n", "", "[3,2,null]"),
    ("sep=:\nFROM:TO\nana:ben\nben:cem\n", "", "[3,2,null]"),
    ("Survey\nSpring\nBy hand\n\nfrom,to\nana,ben\n", "", "[2,1,null]"),
    ("from,to,length\n,,min\nana,ben,5\nben,cem,7\nTotal,,12\nSource: a diary\n", "", "[3,2,null]"),
    ("from,to\nana,ben\nfrom,to\nben,cem\n", "", "[3,2,null]"),
    ("ana ben 0,5\nben cem 1,5\n", "", "[3,2,null]"),
    ("ana,ben,\nben,cem,x\ncem,dee,y\n", "--columns a,b", "[4,3,null]"),
    ("from,to,date\nk1,k2,2024-05-01\n,k1,\nk2,k3,2024-05-04\n", "", "[3,2,4]"),
    ("pupil,friend1,friend2,friend3\nana,ben,cem,\nben,ana,,\ndee,,,\n", "", "[4,2,null]"),
    (
        "nurse,ward,resident\nana,east,bo\nana,east,cy\n",
        "--columns a=nurse,b=resident",
        "[3,2,null]",
    ),
    ("Patient1,Patient2\nPatient1,Patient3\nPatient2,Patient3\n", "", "[3,3,null]"),
    ("P1,P2\nP3,P4\nP4,P5\n", "", "[5,3,null]"),
    ("nurse,resident\nP1,P2\nP3,P4\nP4,P5\n", "--header true --columns a,b", "[5,3,null]"),
    (
        "Ward 7 contacts, March\nkid,pal\nana,ben\nben,cem\n",
        "--header true --columns a,b",
        "[3,2,null]",
    ),
    ("source,target\nana,ben\nben,cem\nSource,Target\nx1,y1\n", "", "[5,3,null]"),
    (
        "source,target\nSource person,Target person\n---,---\nana,ben\nana,unknown\nTOTAL,all\nNote: ana, ben and cem\n",
        "",
        "[2,1,null]",
    ),
    ("a,b,weight\nSum,ana,1\nana,ben,#REF!\nana,cem,2\nSum,,3\n", "", "[3,2,null]"),
    ("a,b\n1,2\n2,3\nCount,2\n(2 rows affected)\n", "", "[3,2,null]"),
    ("doctor,patient\n#id,#id\nana,ben\nana,cem\nCount,2\n", "", "[3,2,null]"),
    (
        "participant,contact\nParticipant 1,Contact 1\nParticipant 1,Contact 2\nParticipant 2,Contact 3\n",
        "",
        "[5,3,null]",
    ),
    (
        "venue,person,date\nTotal Fitness,x,2021-03-01\nTotal Fitness,y,2021-03-01\nCafe,x,2021-03-01\nCafe,z,2021-03-01\n",
        "",
        "[3,2,1]",
    ),
    ("remark,from,to\nSource: phone,x,y\nnone,y,z\n", "", "[3,2,null]"),
    (",x,y,Pop\nx,0,1,1\ny,0,0,1\nPop,0,0,0\n", "", "[3,3,null]"),
    // Time.
    ("time,a,b,minutes\n1,x,y,5\n192,x,z,5\n", "--time-unit 5min --steps-per-day 192", "[3,2,1]"),
    ("time,a,b,minutes\n0,x,y,5\n192,x,z,5\n", "--time-unit 5min --steps-per-day 192", "[3,2,2]"),
    (
        "person,place,start,end\nx,w,2021-03-01,2021-03-03\ny,w,2021-03-03,2021-03-04\nu,v,2021-03-02,2021-03-02 12:00\n",
        "",
        "[3,1,4]",
    ),
    ("date,a,b\n03.04.2021,x,y\n03.06.2021,y,z\n", "--date-order month-first", "[3,2,3]"),
    ("patient,ward,admitted,days\nx,e,2021-03-01,5\ny,e,2021-03-04,5\n", "", "[2,1,8]"),
    ("timestamp,a,b\n20210301090500,x,y\n20210302133700,y,z\n", "", "[3,2,2]"),
    ("time,a,b\n30MAR2021:09:00:00,x,y\nThu Apr 01 09:00:00 UTC 2021,y,z\n", "", "[3,2,3]"),
    (
        "patient,ward,admittime,dischtime\nx,e,2021-03-01,2021-03-05\ny,e,2021-03-04,9999-12-31\nz,e,2021-03-04,2021-03-08\n",
        "",
        "[3,3,8]",
    ),
    ("patient,ward,admitted,length_of_stay\nx,e,2021-03-01,5\ny,e,2021-03-04,5\n", "", "[2,1,8]"),
    (
        r#"<gexf><graph><edge source="a" target="b" start="2021-03-01" endopen="2021-03-03"/></graph></gexf>"#,
        "",
        "[2,1,2]",
    ),
    (
        "from,to,start,end\nk1,k2,2024-05-01,2024-05-01\nk2,k4,2024-05-02,2024-05-03\n",
        "",
        "[3,2,3]",
    ),
    ("a,b,start_day,end_day\nx,y,1,20\ny,z,3,3\n", "", "[3,2,20]"),
    ("a,b,start,end\nx,y,2024-05-01 00:00,2024-05-03 00:00\n", "", "[2,1,2]"),
    (
        "a,b,start,end\nx,y,2024-05-01 09:00,2024-05-01 09:00\ny,z,2024-05-02 09:00,2024-05-02 09:30\n",
        "",
        "[3,2,2]",
    ),
    ("year,month,day,a,b\n2021,3,30,x,y\n2021,3,31,z,y\n2021,4,1,z,x\n", "", "[3,3,3]"),
    ("Month,Day,Year,a,b\nDec,31,2020,x,y\nJan,2,2021,z,y\n", "", "[3,2,3]"),
    ("year,day,a,b\n7,1,x,y\n8,4,z,y\n", "", "[3,2,4]"),
    ("date,a,b\n44259,x,y\n44262,y,z\n", "", "[3,2,4]"),
    ("weekday,a,b\nMon,x,y\nThu,y,z\n", "", "[3,2,4]"),
    ("time,a,b\n2021-03-01T23:30-08:00,x,y\n2021-03-01T00:30+09:00,y,z\n", "", "[3,2,1]"),
    ("date,start,end,a,b\n2021-03-01,23:00,01:00,x,y\n", "", "[2,1,2]"),
    (
        "patient,ward,from,to\nx,e,2024-05-01,2024-05-09\ny,e,2024-05-09,\nz,e,2024-05-10,2024-05-12\n",
        "",
        "[3,2,12]",
    ),
    (
        "person,place,date,los_days\nx,e,2024-05-01,5\ny,e,2024-05-05,1\nz,e,2024-05-06,2\n",
        "",
        "[3,1,7]",
    ),
    // Matrices and memberships.
    ("id1,id2,id3\n0,0,1\n0,0,0\n0,1,0\n", "", "[3,2,null]"),
    ("0,5,10,20\n5,0,7,0\n10,7,0,3\n20,0,3,0\n", "", "[4,5,null]"),
    ("0,5,10,20\n5,0,7,0\n10,7,0,3\n20,0,3,0\n", "--header true", "[3,2,null]"),
    (",x,y,z,Total\nx,,1,,1\ny,1,,2,3\nz,,2,,2\nTotal,1,3,2,6\n", "", "[3,2,null]"),
    ("from,ben,cem,dee\nana,1,0,0\nben,0,1,1\ncem,0,0,1\n", "", "[4,4,null]"),
    (
        "person,place\ns1,maths\ns2,maths\ns3,maths\ns3,art\ns4,art\ns5,-1\ns6,-1\n",
        "",
        "[6,4,null]",
    ),
    ("name,gym,choir\nana,x,\nben,x,x\ncem,,x\ndee,,\n", "", "[4,2,null]"),
    ("% bip unweighted\n1 1\n2 1\n3 2\n", "", "[3,1,null]"),
    // Networks.
    ("# day1\n1 2\n2 3\n# day2\n1 3\n# day3\n3 4\n", "", "[4,4,null]"),
    ("# GMT times\ntime,a,b\n2021-03-01 09:00,x,y\n2021-03-02 09:00,z,y\n", "", "[3,2,2]"),
    (
        "{\"a\":\"b\",\"c\":[1,2]}\nsource,target,x,y,duration\n1,2,u,v,420\n2,3,u,v,60\n",
        "",
        "[3,2,null]",
    ),
    ("% sym positive\n1 2\t1\t1095183096\n2 3\t1\t1095283696\n", "", "[3,2,2]"),
    ("%MatrixMarket matrix coordinate pattern symmetric\n5 5 2\n2 1\n3 1\n", "", "[5,2,null]"),
    (
        r#"<gexf><graph><edge source="a" target="b"><attvalue for="duration" value="9" start="2021-03-01" end="2021-03-01"/><attvalue for="duration" value="5" start="2021-03-04" end="2021-03-04"/></edge></graph></gexf>"#,
        "",
        "[2,1,4]",
    ),
    (
        r#"<graphml><graph><node id="n0"><data key="d"><y:Shape><y:NodeLabel>Ann<y:Model/></y:NodeLabel></y:Shape></data></node><node id="n1"><data key="d"><y:NodeLabel>Bo</y:NodeLabel></data></node><edge source="n0" target="n1"/></graph></graphml>"#,
        "--id-attribute label",
        "[2,1,null]",
    ),
    ("*Vertices 3\n*Edges\n1 2\n2 3\n", "", "[3,2,null]"),
    ("*Vertices 4\n1 \"Ann Lee\"\n*Arcslist\n1 2 3\n2 1\n", "", "[4,2,null]"),
    ("*Vertices 3\n*Matrix\n0 1 0\n1 0 2\n0 0 0\n", "", "[3,2,null]"),
    ("*Vertices 3\n*Edges\n1 2 1 [1-3,6]\n2 3 1 [2-*]\n", "--time-unit days", "[3,2,6]"),
    ("*Vertices 4 3\n*Edges\n1 4\n4 2\n", "--columns person=source,place=target", "[3,1,null]"),
    (
        "Creator \"x\"\ngraph [ node [ id 0 label \"a\" ] node [ id 1 label \"NA\" ] edge [ source 0 target 1 ] ]",
        "",
        "[2,1,null]",
    ),
    ("1 2 {'weight': 3, 'kind': 'a, b'}\n2 3 {}\n", "", "[3,2,null]"),
    ("%%MatrixMarket matrix coordinate pattern symmetric\n4 4 2\n2 1\n3 2\n", "", "[4,2,null]"),
    (
        r#"<graphml><key id="t" for="edge" attr.name="time"/><graph><edge source="a" target="b"><data key="t">2021-03-01 09:00</data></edge><edge source="b" target="c"><data key="t"><![CDATA[2021-03-09 09:00]]></data></edge></graph></graphml>"#,
        "",
        "[3,2,9]",
    ),
    (
        r#"<graphml><graph><node id="g"><graph><node id="a"/><node id="b"/><node id="c"/></graph></node><hyperedge><endpoint node="a"/><endpoint node="b"/><endpoint node="c"/></hyperedge></graph></graphml>"#,
        "",
        "[3,3,null]",
    ),
    (
        r#"<gexf><graph mode="dynamic"><edges><edge source="a" target="b" start="2021-03-02"/><edge source="b" target="c"><spells><spell start="2021-03-01" end="2021-03-05"/></spells></edge><edge source="c" target="d"/></edges></graph></gexf>"#,
        "",
        "[4,3,5]",
    ),
];

#[test]
fn each_form_gives_its_people_pairs_and_days() {
    let wrong = |(content, flags, expected): &(&str, &str, &str)| {
        let done = inspect(content, flags);
        let found = serde_json::from_str(&done.stdout)
            .map_or(done.stderr, |json| counts(&json).to_string());
        (found != *expected).then(|| format!("{content}\ngave {found}, not {expected}\n"))
    };
    let wrong: Vec<String> = FILES.iter().filter_map(wrong).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn graphml(keys: &[(&str, &str)], direction: &str, edges: &[(&str, &str)]) -> String {
    let key =
        |(id, name): &(&str, &str)| format!(r#"<key id="{id}" for="edge" attr.name="{name}"/>"#);
    let edge = |(ends, values): &(&str, &str)| {
        let data = |value: &str| format!(r#"<data key="{}">{}</data>"#, &value[..1], &value[1..]);
        let (source, target, data) =
            (&ends[..1], &ends[1..], values.split(' ').map(data).collect::<String>());
        format!(r#"<edge source="{source}" target="{target}">{data}</edge>"#)
    };
    let (keys, edges): (String, String) =
        (keys.iter().map(key).collect(), edges.iter().map(edge).collect());
    format!(r#"<graphml>{keys}<graph edgedefault="{direction}">{edges}</graph></graphml>"#)
}

#[test]
fn weights_and_minutes_are_those_that_were_meant() {
    let weight = [("w", "weight")];
    let cases = [
        (graphml(&[("f", "weight"), ("w", "weight")], "undirected", &[("ab", "w30"), ("bc", "f0.5")]), "weight", 15.25),
        (graphml(&[("c", "count"), ("w", "weight")], "undirected", &[("ab", "c1 w60"), ("bc", "c9 w1")]), "weight", 30.5),
        (graphml(&weight, "directed", &[("ab", "w3"), ("ba", "w5")]), "weight", 5.0),
        (graphml(&weight, "undirected", &[("ab", "w3"), ("ba", "w3")]), "weight", 6.0),
        ("a,b,start,end\nx,y,2021-03-28T01:55:00+01:00,2021-03-28T03:00:00+02:00\n".into(), "minutes", 5.0),
        ("person,place,start,end\nx,p,2021-10-31 02:50+0200,2021-10-31 02:10+0100\ny,p,2021-10-31 00:00Z,2021-10-31 09:00Z\n".into(), "minutes", 20.0),
        ("a,b,start,end\nx,y,2021-03-01 12:00,2021-03-03 12:00\n".into(), "minutes", 960.0),
        ("a,b,time,minutes\nx,y,2021-03-01 23:50,30\n".into(), "minutes", 15.0),
        ("a,b,duration\nx,y,01:30:00\ny,z,0 days 00:30:00\n".into(), "minutes", 60.0),
        ("date,start,end,a,b\n2021-03-01,0930,1030,x,y\n".into(), "minutes", 60.0),
        ("date,a,b,duration_days\n2021-03-01,x,y,0.5\n".into(), "minutes", 720.0),
        ("date,person,place,minutes\n2021-03-01,x,p,120\n2021-03-01,y,p,10\n2021-03-01,y,p,20\n".into(), "minutes", 30.0),
        ("*Vertices 3\n*Edges\n1 2 0,5\n2 3 7,5\n".into(), "weight", 4.0),
        ("a b {'weight': 2}\nb a {'weight': 2}\nb c {'weight': 4}\n".into(), "weight", 3.0),
        ("a,b,duration\n,,(h)\nx,y,2\n".into(), "minutes", 120.0),
    ];
    for (content, measure, mean) in cases {
        assert_eq!(inspect(&content, "").json()["spread"][measure]["mean"], mean, "{content}");
    }
}

#[test]
fn a_refusal_names_a_setting_that_reads_the_file() {
    let cases = [
        (
            "a,b,start,end\nw,x,2024-05-01 09:00,2024-05-04 09:00\nx,y,2024-05-01 09:00,2024-05-01 10:00\nx,z,2024-05-02 09:00,2024-05-02 10:00\ny,z,2024-05-01 09:00,\n",
            "[4,4,4]",
        ),
        ("a,b,duration\nx,y,45 min\nx,z,30\n", "[3,2,null]"),
        ("a,b,minutes\nx,y,00:15\n", "[2,1,null]"),
        ("id,household,class\n1,h,c\n2,h,d\n3,i,d\n", "[3,1,null]"),
        ("a,b,weight\nx,y,1\ny,z,high\n", "[3,2,null]"),
        ("staff,patient,ward,date\nn1,ana,A,2021-03-01\nn2,ben,A,2021-03-01\n", "[4,2,1]"),
        (
            "patient,ward,move_date,transfer_date\nx,e,2021-03-01,2021-03-05\ny,e,2021-03-04,2021-03-08\n",
            "[2,1,8]",
        ),
        ("1 2\n2 3\n3 1 4 5\n", "[5,5,null]"),
        (",x,y,z\nx,1,1,0\ny,0,1,2\nz,3,0,1\n", "[3,3,null]"),
        ("start,a,b\n44259.5,x,y\n44261.25,y,z\n", "[3,2,3]"),
    ];
    for (content, expected) in cases {
        let refusal = inspect(content, "");
        refusal.assert_refused(&["for inspect, "]);
        let flag = refusal.stderr.split("for inspect, ").nth(1).unwrap().split(')').next().unwrap();
        assert_eq!(
            counts(&inspect(content, &flag.replace('"', "")).json()).to_string(),
            expected,
            "{content}"
        );
    }
}

#[test]
fn a_doubtful_reading_is_announced() {
    let cases = [
        (
            "patient,hospital,ward,date\nx,H1,ICU,2021-03-01\ny,H2,ICU,2021-03-01\n",
            "not used: hospital",
        ),
        ("time,a,b\n21-03-30,x,y\n21-04-01,y,z\n", "Check the years"),
        ("date,start,end,a,b\n2021-03-01,11:30,1:30,x,y\n", "24-hour clock"),
        ("a;b;minutes\nx;y;4,5\ny;z;1.200\n", "thousands separator"),
        ("(1, 2)\n(2, 3)\n", "unlike the others"),
        ("a,b,minutes\nx,y,4000\n", "more than a day has"),
        ("a,b,weight\nx,y,3\ny,x,5\n", "directed = true"),
        ("a,b\n1.23457E+11,2\n", "shortened"),
        ("a,b\nana,ben\ncem,ana; ben\n", "If it is a list"),
        ("1,art\n2,art\n3,gym\n4,gym\n", "person,place"),
        ("week,day,a,b\n1,1,x,y\n2,1,x,z\n", "not used: week"),
    ];
    for (content, expected) in cases {
        assert_mentions(&inspect(content, "").stderr, &[expected]);
    }
}

#[test]
fn what_is_not_data_is_named() {
    let cases: [(&[u8], &str); 7] = [
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 12\n", "Git LFS"),
        (b"\n\n<!DOCTYPE html>\n<html lang=\"en\">", "web page"),
        (b"404: Not Found", "error message"),
        (b"%PDF-1.7\n1 2\n3 4\n", "PDF"),
        (b"{\n \"nodes\": [1, 2],\n \"links\": [3, 4]}", "JSON"),
        (b"graph G {\n a -- b\n}", "DOT"),
        (b"a,b,note\nx,y,\"\ny,z,\"\n", "quotation mark"),
    ];
    for (content, expected) in cases {
        inspect(content, "").assert_refused(&[expected]);
    }
}

#[test]
fn a_workbook_may_have_merged_cells_errors_and_charts() {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().set_name("Data").unwrap();
    sheet.write_row(0, 0, ["from", "to"]).unwrap();
    sheet.merge_range(1, 0, 3, 0, "ana", &Format::new()).unwrap();
    sheet.write_column(1, 1, ["ben", "cem", "dee", "eli"]).unwrap();
    sheet.write_formula(4, 0, Formula::new("=Z9").set_result("#REF!")).unwrap();
    let mut chart = Chart::new(ChartType::Bar);
    chart.add_series().set_values("Data!$A$1:$A$2");
    book.add_chartsheet().insert_chart(0, 0, &chart).unwrap();
    let found = inspect(book.save_to_buffer().unwrap(), "").json();
    assert_eq!(
        (counts(&found), &found["dropped"]),
        (json!([5, 3, null]), &json!({ "errors such as #REF!": 1 }))
    );
    let dates =
        workbook(&[("s", "a,b,start,end\nx,y,2024-05-01,2024-05-01\ny,z,2024-05-02,2024-05-03")]);
    assert_eq!(counts(&inspect(dates, "").json()), json!([3, 2, 3]));
    let shifts = workbook(&[("s", "a,b,start,end\nx,y,2024-05-01 16:00,2024-05-02 00:00")]);
    assert_eq!(inspect(shifts, "").json()["spread"]["minutes"]["mean"], 480.0);
}

#[test]
fn a_code_page_is_told_from_the_bytes() {
    let names = "id\nИван Петров\nМария Иванова\nСергей Смирнов\n";
    let contacts = "a,b\nИван Петров,Мария Иванова\nМария Иванова,Сергей Смирнов\n";
    let study = Study::new("")
        .with_file("c.csv", encoding_rs::WINDOWS_1251.encode(contacts).0)
        .with_file("p.csv", names);
    let done = study.command("inspect c.csv --people p.csv --json");
    assert_eq!(counts(&done.json()), json!([3, 2, null]));
    assert_mentions(&done.stderr, &["windows-1251"]);
}
