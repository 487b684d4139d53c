using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Forecasting;

/// <summary>One gear at one effort, in trap-days a year.</summary>
internal sealed record Strategy(Gear Gear, double Effort)
{
    /// <summary>Stays the same when other strategies are added.</summary>
    public string Name => FormattableString.Invariant($"{Gear.Name} {Effort}");

    public static Gear[] Gears(ModelSettings model, ForecastSettings settings) => settings.Gears is { } names
        ? [.. names.Select(name => model.Gears.First(gear => gear.Name == name))]
        : [.. model.Gears];

    public static Strategy[] All(ModelSettings model, ForecastSettings settings) =>
        [.. Gears(model, settings).SelectMany(gear => settings.Efforts.Select(effort => new Strategy(gear, effort)))];
}
