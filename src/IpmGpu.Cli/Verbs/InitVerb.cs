using CommandLine;
using IpmGpu.Removal;

namespace IpmGpu.Cli.Verbs;

[Verb("init", HelpText = "Write a commented scenario from a site's traps and catch files, or an example.")]
internal sealed class InitVerb : IVerb
{
    [Value(0, MetaName = "TRAPS", HelpText = "One row per trap set: CSV, Arrow or BOOK.xlsx#SHEET.")]
    public string? Traps { get; set; }

    [Value(1, MetaName = "CATCH", HelpText = "One row per animal or count. May be the same file.")]
    public string? Catch { get; set; }

    [Option("example", MetaValue = "NAME", HelpText = "Instead, write the folder of an example, such as quickstart.")]
    public string? Example { get; set; }

    [Option("out", MetaValue = "PATH", HelpText = "A .toml file, or a folder for one. Default: standard output.")]
    public string? Out { get; set; }

    [Option("force", HelpText = "Replace an existing scenario.")]
    public bool Force { get; set; }

    [Option("species", MetaValue = "LABELS", Separator = ',', HelpText = "The species to keep, as the catch has it.")]
    public IEnumerable<string> Species { get; set; } = [];

    [Option("date-order", MetaValue = "ORDER", HelpText = "mdy, dmy or ymd, for dates that read more than one way.")]
    public string? DateOrder { get; set; }

    [Option("columns", MetaValue = "LIST", Separator = ',', HelpText = "Headers, as traps.gear=Type,catch.size=Width.")]
    public IEnumerable<string> Columns { get; set; } = [];

    public ExitCode Execute(Terminal terminal) => (Example, Traps, Catch) switch
    {
        (null, not null, not null) => WriteScenario(Traps, Catch, terminal),
        (not null, null, _) when !Species.Any() && DateOrder is null && !Columns.Any() =>
            WriteExample(Example, terminal),
        _ => throw new InputException(
        [
            "Give either two files, as in 'ipmgpu init traps.csv catch.csv', or only --example NAME.",
            $"The examples are: {string.Join(", ", Examples.Names)}.",
        ]),
    };

    private ExitCode WriteExample(string name, Terminal terminal)
    {
        string folder = Out ?? name.ToLowerInvariant();
        string[] scenarios =
        [
            .. Examples.Write(name, folder, Force).Where(path => Path.GetExtension(path) == ".toml")
                .OrderBy(path => Path.GetFileName(path) != "scenario.toml"),
        ];
        string next = scenarios is [var main, ..] ? $" Read the top of {main}, then try 'ipmgpu run {main}'." : "";
        terminal.Note($"Wrote {folder}.{next}");
        return ExitCode.Done;
    }

    private ExitCode WriteScenario(string traps, string catches, Terminal terminal)
    {
        string? path = Out is null || Out.EndsWith(".toml", StringComparison.OrdinalIgnoreCase)
            ? Out
            : Path.Combine(Out, "scenario.toml");
        if (File.Exists(path) && !Force)
        {
            throw new InputException($"{path} already exists. Give --force to replace it.");
        }

        var template = ScenarioTemplate.Create(traps, catches, new TemplateOptions
        {
            ScenarioDirectory = path is null ? null : Path.GetDirectoryName(Path.GetFullPath(path)),
            Species = [.. Species],
            DateOrder = DateOrder,
            Columns = [.. Columns],
        });
        foreach (string warning in template.Warnings)
        {
            terminal.Warning(warning);
        }

        if (path is null)
        {
            terminal.Output.Write(template.Text);
        }
        else
        {
            template.Save(path);
            terminal.Note($"Wrote {path}. Read its comments marked REVIEW, then run 'ipmgpu check {path}'.");
        }

        return ExitCode.Done;
    }
}
