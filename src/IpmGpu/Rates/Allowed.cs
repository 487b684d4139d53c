namespace IpmGpu.Rates;

/// <summary>A range of finite numbers.</summary>
/// <param name="Words">Completes "a number ...".</param>
/// <param name="Min">The least.</param>
/// <param name="Max">The greatest.</param>
internal sealed record Allowed(string Words, double Min, double Max)
{
    // Far beyond any real rate, and far from overflowing when a few are multiplied.
    private const double Largest = 1e15;

    public static Allowed Any { get; } = new("from -1e15 to 1e15", -Largest, Largest);

    public static Allowed Probability { get; } = new("from 0 to 1", 0, 1);

    public static Allowed NotNegative { get; } = new("from 0 to 1e15", 0, Largest);

    public static Allowed Positive { get; } = new("above 0, up to 1e15", 1e-100, Largest);

    public bool Contains(double value) => value >= Min && value <= Max;
}
