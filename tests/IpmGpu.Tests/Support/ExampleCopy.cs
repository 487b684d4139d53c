using IpmGpu.Reports;
using IpmGpu.Tests.Cli;

namespace IpmGpu.Tests.Support;

/// <summary>A shipped scenario and its data in a scratch folder, to edit and run as a user would.</summary>
internal sealed class ExampleCopy : IDisposable
{
    public ExampleCopy(string example)
    {
        string source = Locations.InRepository($"scenarios/{example}");
        Directory.CreateDirectory(Folder["data"]);
        foreach (string file in Directory.GetFiles(source, "*", SearchOption.AllDirectories))
        {
            File.Copy(file, Folder[Path.GetRelativePath(source, file)]);
        }
    }

    public ScratchFolder Folder { get; } = new();

    public string Scenario => Folder["scenario.toml"];

    /// <summary>The rows of the latest summary.csv, by variable.</summary>
    public Dictionary<string, SavedRow> Summary => Rows("out/summary.csv").ToDictionary(row => row.Text("variable"));

    public IReadOnlyList<SavedRow> Rows(string file) => SavedTable.Read(Folder[file]).Rows;

    /// <summary>Replaces the matches of a pattern, of which there must be some. ^ and $ match at each line.</summary>
    public ExampleCopy Edit(string file, string pattern, string replacement)
    {
        string text = File.ReadAllText(Folder[file]);
        Assert.Matches($"(?m){pattern}", text);
        Folder.Write(file, System.Text.RegularExpressions.Regex.Replace(text, $"(?m){pattern}", replacement));
        return this;
    }

    /// <summary>Adds lines to a table of the scenario, which is made if need be.</summary>
    public ExampleCopy Set(string table, string lines) => File.ReadAllText(Scenario).Contains($"\n[{table}]")
        ? Edit("scenario.toml", $@"^\[{table}\]", $"[{table}]\n{lines}")
        : Edit("scenario.toml", @"\z", $"\n[{table}]\n{lines}\n");

    public Outcome Run(string verb, params string[] options) => SiteOnDisk.Ipmgpu(
        [verb, Scenario, "--out", Folder["out"], "--device", "cpu", "--threads", "1", .. options]);

    /// <summary>Runs a command that must succeed.</summary>
    public ExampleCopy Finish(string verb, params string[] options)
    {
        Outcome outcome = Run(verb, options);
        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        return this;
    }

    /// <summary>Asserts that the input is refused, in words that include those given.</summary>
    public void AssertRefused(string cause)
    {
        Outcome outcome = SiteOnDisk.Ipmgpu("check", Scenario);
        Assert.Contains(cause, outcome.Errors);
        Assert.Equal(2, outcome.ExitCode);
    }

    public void Dispose() => Folder.Dispose();
}
