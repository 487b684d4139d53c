using System.Reflection;
using CommandLine;

namespace IpmGpu.Cli;

/// <summary>What a command's attributes say that it takes.</summary>
internal sealed class Grammar(Type verb)
{
    public VerbAttribute Verb => verb.GetCustomAttribute<VerbAttribute>()!;

    public string Synopsis => string.Join(
        ' ',
        [
            "ipmgpu",
            Verb.Name,
            .. Values.OrderBy(value => value.Index).Select(value => value.MetaName),
            .. Options.Where(option => option.Required).Select(option => $"--{option.LongName} {option.MetaValue}"),
            "[options]",
        ]);

    private IEnumerable<ValueAttribute> Values => Attributes<ValueAttribute>();

    private IEnumerable<OptionAttribute> Options => Attributes<OptionAttribute>();

    /// <summary>
    /// Refuses what the parser lets pass in silence: an option that lacks its value, and a word too many, as in
    /// <c>--force false</c>. An option takes a value if it names one, and a value with a least count is a list.
    /// </summary>
    public void Check(string[] arguments)
    {
        string[] takeValues = [.. Options.Where(o => o.MetaValue != "").Select(o => $"--{o.LongName}")];
        int values = Values.Any(value => value.Min > 0) ? arguments.Length : Values.Count();
        for (int i = 1; i < arguments.Length; i++)
        {
            if (takeValues.Contains(arguments[i]))
            {
                if (++i == arguments.Length || IsOption(arguments[i]))
                {
                    throw new InputException($"{arguments[i - 1]} needs a value.");
                }
            }
            else if (!IsOption(arguments[i]) && --values < 0)
            {
                throw new InputException([$"'{arguments[i]}' is one argument too many.", $"Usage: {Synopsis}."]);
            }
        }
    }

    private static bool IsOption(string argument) => argument.StartsWith("--", StringComparison.Ordinal);

    private IEnumerable<T> Attributes<T>()
        where T : Attribute =>
        verb.GetInterfaces().Append(verb)
            .SelectMany(type => type.GetProperties())
            .SelectMany(p => p.GetCustomAttributes<T>());
}
