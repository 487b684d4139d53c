using Apache.Arrow;
using Apache.Arrow.Ipc;
using CsCheck;
using IpmGpu.Core;
using IpmGpu.Output;
using IpmGpu.Reports;
using IpmGpu.Tables;
using IpmGpu.Tests.Support;

namespace IpmGpu.Tests.Output;

public class PosteriorFilesTests
{
    private static readonly string[] Names = ["growth_sd", "survivors[2020,9]", "nasse_à_crabes_max"];

    // Lengths reach past one record batch.
    private static readonly Gen<Draws> AnyDraws =
        from chains in Gen.Int[1, 4]
        from iterations in Gen.OneOf(Gen.Int[1, 20], Gen.Int[2000, 3000])
        from columns in Gen.Double.Where(double.IsFinite).Array[chains * iterations].Array[Names.Length]
        select new Draws(Names, chains, columns);

    [Fact]
    public void ArrowAndCsvGiveBackEveryDrawExactly() => AnyDraws.Sample(
        draws =>
        {
            using var folder = new ScratchFolder();
            PosteriorFiles.WriteArrow(folder["draws.arrow"], draws, new Dictionary<string, string>());
            PosteriorFiles.WriteCsv(folder["draws.csv"], draws, int.MaxValue);
            int iterations = draws.Count / draws.Chains;
            IEnumerable<int> rows = Enumerable.Range(0, draws.Count);

            foreach (NumericTable table in Directory.GetFiles(folder.Root).Select(NumericTable.Read))
            {
                Assert.Equal([".chain", ".iteration", ".draw", .. Names], table.Names);
                Assert.Equal(draws.Columns, table.Columns(Names));
                Assert.Equal(rows.Select(row => 1.0 + (row / iterations)), table.Column(".chain"));
                Assert.Equal(rows.Select(row => 1.0 + (row % iterations)), table.Column(".iteration"));
                Assert.Equal(rows.Select(row => 1.0 + row), table.Column(".draw"));
            }
        },
        seed: "0000000000a1",
        iter: 20,
        threads: 1);

    [Fact]
    public void AWidePosteriorIsWrittenAFewRowsAtATime()
    {
        using var folder = new ScratchFolder();
        int mostAsked = 0;
        double[] Read(int column, int[] rows)
        {
            mostAsked = Math.Max(mostAsked, rows.Length);
            return [.. rows.Select(row => (1e4 * column) + row)];
        }

        string[] names = [.. Enumerable.Range(0, 5000).Select(i => $"x[{i}]")];

        PosteriorFiles.WriteArrow(
            folder["draws.arrow"], new(names, 2, new LazyColumns(5000, 1000, Read)), new Dictionary<string, string>());

        Assert.InRange(mostAsked, 1, 999);
        Assert.Equal(
            Enumerable.Range(0, 1000).Select(row => 4321e4 + row),
            SavedDraws.Read(folder["draws.arrow"], ["x[4321]"]).Columns[0]);
    }

    [Fact]
    public void TheArrowFileHasAFooterItsMetadataAndIntegerIndices()
    {
        using var folder = new ScratchFolder();
        var metadata = new Dictionary<string, string> { ["scenario"] = "model = \"removal\"\n# é" };

        PosteriorFiles.WriteArrow(folder["draws.arrow"], new Draws(["x"], 2, [[1, 2, 3, 4]]), metadata);

        using var reader = new ArrowFileReader(File.OpenRead(folder["draws.arrow"]));
        using RecordBatch batch = reader.ReadNextRecordBatch();
        Assert.Equal(metadata, reader.Schema.Metadata);
        Assert.Equal([1, 1, 2, 2], Assert.IsType<Int32Array>(batch.Column(".chain")).Values.ToArray());
    }

    [Fact]
    public void KeptDrawsAreEvenlySpacedOverAllChains()
    {
        using var folder = new ScratchFolder();

        PosteriorFiles.WriteCsv(folder["kept.csv"], new Draws(["x[1,2]"], 2, [[0, 1, 2, 3, 4, 5, 6, 7]]), 4);

        Assert.Equal(
            [".chain,.iteration,.draw,\"x[1,2]\"", "1,1,1,0", "1,3,3,2", "2,1,5,4", "2,3,7,6"],
            File.ReadAllLines(folder["kept.csv"]));
    }
}
