//! Joins markup, style, script and data into one page.

use serde::Serialize;

const POLICY: &str = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'";

pub struct Template {
    pub body: &'static str,
    pub style: &'static str,
    /// Each after those that it imports. They end up in one scope, so their top-level names must
    /// differ, and each `import` must fit on a line.
    pub modules: &'static [&'static str],
}

impl Template {
    pub fn filled(&self, data: &impl Serialize) -> String {
        let Template { body, style, modules } = self;
        let common = include_str!("page/common.css");
        let lines = [include_str!("page/dom.js")].iter().chain(*modules).flat_map(|module| module.lines());
        let script = lines.filter(|line| !line.starts_with("import ")).collect::<Vec<_>>().join("\n");
        // Without a `<`, no text can end the element or open a comment in it.
        let data = serde_json::to_string(data).expect("the data has only string keys").replace('<', "\\u003c");
        format!(
            r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>fungi-verify</title>
<style>
{common}{style}</style>
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
{body}<script type="application/json" id="data">{data}</script>
<script type="module">
{script}
</script>
</body>
</html>
"#
        )
    }
}
