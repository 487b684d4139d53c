namespace IpmGpu;

internal static class OptionRange
{
    /// <summary>Passes on an option that is absent or within its bounds, and refuses any other.</summary>
    public static int? Check(string name, int? value, int least, int most) => value < least || value > most
        ? throw new InputException($"--{name} must be from {least} to {most:N0}, not {value}.")
        : value;
}
