namespace IpmGpu.Reports;

/// <summary>The look of a report, on screen and on paper.</summary>
internal static class PageStyle
{
    public const string Css = """
        body { max-width: 820px; margin: 0 auto; padding: 2rem 1rem; color: #22282e; background: #fff;
          font: 16px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; overflow-wrap: break-word; }
        h1 { margin: 0; font-size: 2em; line-height: 1.2; }
        header p { margin: .3em 0 1.4em; color: #56606a; }
        main > h2 { margin: 2em 0 .5em; padding-bottom: .2em; font-size: 1.35em; border-bottom: 2px solid #22282e; }
        .answers { display: flex; flex-wrap: wrap; gap: .8em; }
        .answer { flex: 1 1 40%; min-width: 15em; }
        .answer, .note { padding: .8em 1em; background: #f3f6f9; border-left: 4px solid #0072b2; }
        .answer h2 { margin: 0; font-size: .9em; font-weight: 600; color: #56606a; }
        .answer p { margin: 0; font-size: .92em; }
        .answer .headline { margin: .15em 0 .35em; font-size: 1.25em; font-weight: 700; line-height: 1.25; }
        .Good { background: #eff8f4; border-color: #009e73; }
        .Warning { background: #fdf3ec; border-color: #d55e00; }
        nav { display: flex; flex-wrap: wrap; gap: .2em 1.3em; margin-top: 1.3em; font-size: .9em; }
        a { color: #0072b2; }
        figure { margin: 1.4em 0 1.8em; }
        figure svg { display: block; width: 100%; height: auto; }
        figcaption, caption { font-size: .88em; color: #444e57; text-align: left; }
        figcaption { margin-top: .4em; }
        caption { margin-bottom: .4em; font-size: 1em; }
        .table { margin: 1.4em 0 1.8em; overflow-x: auto; }
        table { width: 100%; border-collapse: collapse; font-size: .88em; font-variant-numeric: tabular-nums; }
        th, td { padding: .3em .6em; text-align: right; border-bottom: 1px solid #e1e5e9; }
        th { vertical-align: bottom; border-bottom: 1.5px solid #56606a; }
        th:not(.text) { max-width: 9em; }
        td:not(.text) { white-space: nowrap; }
        .text { text-align: left; }
        footer { margin-top: 3em; font-size: .8em; color: #56606a; }
        @page { margin: 16mm; }
        @media print {
          body { max-width: none; padding: 0; font-size: 10pt; print-color-adjust: exact; }
          nav { display: none; }
          figure, tr, p, .table, .answer { break-inside: avoid; }
          figure svg { max-height: 215mm; }
          h2, h2 + p, caption, thead { break-after: avoid; }
          .table { overflow: visible; }
        }
        """;
}
