using IpmGpu.Removal;
using IpmGpu.Removal.Data;
using IpmGpu.Tables;
using IpmGpu.Tests.Support;

namespace IpmGpu.Tests.FieldFiles;

public class DraytonHarborTests
{
    [SkippableFact]
    public void EverySetCrabAndMarkIsRead()
    {
        var reading = SiteReader.Read(Load(Locations.InReference("data")));

        Assert.Equal((2020, 4, 10_204), (reading.Data.FirstYear, reading.Data.Years, reading.Data.Sets.Count));
        Assert.Equal((606, 677), (reading.Data.Catches.Count, reading.Data.Catches.Sum(c => c.Count)));
        Assert.Equal([139, 154], reading.Data.Marks.Select(occasion => occasion.Day));
        Assert.Equal([360, 0, 0], reading.Data.Marks[1].TrapDays);
        Assert.Empty(reading.Warnings);
    }

    [SkippableFact]
    public void ReferenceDrawsAreRead()
    {
        var draws = NumericTable.Read(Locations.InReference("reference/draws.csv"));

        Assert.All(draws.Column("recruits[2020]"), recruits => Assert.InRange(recruits, 1, 1e5));
        Assert.NotEqual(0, draws.Rows);
    }

    private static Scenario Load(string data) =>
        Scenario.Load(Locations.InRepository("scenarios/drayton-harbor/scenario.toml"), data);
}
