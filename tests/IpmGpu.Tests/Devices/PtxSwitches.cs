using System.Text.RegularExpressions;

namespace IpmGpu.Tests.Devices;

/// <summary>
/// Spells out the two instructions that a switch becomes. The translator to C refuses the indexed branch, and silently
/// drops half of the range check before it.
/// </summary>
internal static partial class PtxSwitches
{
    public static string Expand(string ptx) => JumpTable().Replace(
        CombinedTest().Replace(ptx, "setp.$1.$3 $4, $5, $6; $2.pred $4, $4, $7;"),
        table =>
        {
            IEnumerable<string> tests = table.Groups["targets"].Value.Split(',').Select((target, i) =>
                $"setp.eq.s32 %taken0, {table.Groups["index"]}, {i}; @%taken0 bra {target.Trim()};");
            return $"{{ .reg .pred %taken<1>; {string.Join(' ', tests)} }}";
        });

    [GeneratedRegex(@"setp\.(\w+)\.(or|and)\.(\w+)\s+(\S+), (\S+), (\S+), (\S+);")]
    private static partial Regex CombinedTest();

    [GeneratedRegex(@"(\w+):\s*\.branchtargets(?<targets>[^;]*);\s*brx\.idx\s+(?<index>%\w+),\s*\1;")]
    private static partial Regex JumpTable();
}
