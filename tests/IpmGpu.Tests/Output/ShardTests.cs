using IpmGpu.Cli;
using IpmGpu.Output;

namespace IpmGpu.Tests.Output;

public class ShardTests
{
    [Theory]
    [InlineData("3/8", "", "3/8")]
    [InlineData(null, "", null)]
    [InlineData(null, "ID=3 MIN=1 MAX=8 COUNT=8", "3/8")]
    [InlineData(null, "ID=0 MIN=0 MAX=7 COUNT=8", "1/8")]
    [InlineData(null, "ID=2 COUNT=4", "2/4")]
    [InlineData("3/8", "ID=3 MIN=3 MAX=3 COUNT=1", "3/8")]
    [InlineData("none", "ID=3 MIN=1 MAX=8 COUNT=8", null)]
    public void TheOptionDecidesAndThenTheJobArray(string? option, string array, string? expected) =>
        Assert.Equal(expected, Choose(option, array)?.ToString());

    [Theory]
    [InlineData("0/8", "", "I runs from 1 to N")]
    [InlineData("9/8", "", "There is no shard 9/8")]
    [InlineData("3", "", "Write I/N")]
    [InlineData("-1/8", "", "Write I/N")]
    [InlineData(null, "ID=3 MIN=3 MAX=3 COUNT=1", "Give --shard I/N")]
    [InlineData(null, "ID=3 MIN=1 MAX=5 COUNT=3", "Give --shard I/N")]
    [InlineData(null, "ID=3", "Give --shard I/N")]
    public void AnUnclearShardIsRefused(string? option, string array, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Choose(option, array)).Message);

    [Theory]
    [InlineData(3, 7)]
    [InlineData(long.MaxValue, 7)]
    public void SharesCoverTheItemsOnce(long items, int count)
    {
        var shares = Enumerable.Range(1, count).Select(index => new Shard(index, count).Of(items)).ToList();

        Assert.Equal([0, .. shares.Select(share => share.End)], [.. shares.Select(share => share.Start), items]);
    }

    [Fact]
    public void EveryFaultOfASetIsNamedAtOnce()
    {
        FoundShard[] found =
        [
            Found("1/9", seed: "7"), Found("3/9"), Found("3/9"), Found("4/9", isFinished: false), Found("8/9"),
            Found("9/9"), Found("2/4"),
        ];

        Assert.Collection(
            Assert.Throws<InputException>(() => ShardSet.Check("out", "fit", found)).Problems,
            problem => Assert.Contains("shards 2,5-7 of 9 are missing", problem),
            problem => Assert.Contains("shard 4/9 is unfinished", problem),
            problem => Assert.Contains("shard 3/9 is repeated", problem),
            problem => Assert.Contains("shard 2/4 is mismatched", problem),
            problem => Assert.Contains("shard 1/9 is mismatched: the seed is 7, but 1 in shard 3/9", problem));
    }

    private static FoundShard Found(string shard, bool isFinished = true, string seed = "1") =>
        new(
            Shard.Parse(shard),
            Shard.Parse(shard).Name,
            isFinished,
            new Dictionary<string, string> { ["the seed"] = seed });

    private static Shard? Choose(string? option, string array) => ShardChoice.Of(
        option,
        array.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(setting => setting.Split('='))
            .ToDictionary(pair => $"SLURM_ARRAY_TASK_{pair[0]}", pair => pair[1]).GetValueOrDefault);
}
