using IpmGpu.Tables;

namespace IpmGpu.Removal.Data;

/// <summary>The columns of the removal model's tables.</summary>
internal static class Fields
{
    public static readonly Field SetId = new("set_id", "setnumber setno trapsetid deploymentid effortid");
    public static readonly Field TrapId = new("trap_id", "trap trapnumber trapno trapnum trapname trapcode");
    public static readonly Field Site = new("site", "sitename siteid sitecode") { AnyColumnServes = true };
    public static readonly Field Gear = new("gear", "geartype traptype gearcode typeoftrap");

    public static readonly Field Date = new(
        "date",
        "dateobserved observationdate datechecked checkdate sampledate datesampled surveydate datecaught "
        + "catchdate capturedate datecaptured collectiondate datecollected eventdate datetime");

    public static readonly Field SetDate = new(
        "set_date", "dateset datedeployed deploydate deploymentdate startdate datein setdatetime");

    public static readonly Field PullDate = new(
        "pull_date",
        "datepulled datepull dateretrieved retrievaldate retrievedate hauldate datehauled enddate dateout "
        + "pulldatetime");

    public static readonly Field Year = new("year", "yr");
    public static readonly Field Month = new("month");
    public static readonly Field Day = new("day");
    public static readonly Field Period = new("period", "biweek");

    public static readonly Field SoakDays = new(
        "soak_days", "soaktimedays soaktimed soakd dayssoaked soaknights daysdeployed daysfished");

    public static readonly Field SoakHours = new(
        "soak_hours",
        "soakhrs soakhr soakh soaktimehours soaktimehrs soaktimehr soaktimeh hourssoaked hoursdeployed hoursfished");

    public static readonly Field Size = new(
        "size", "sizemm cw cwmm carapacewidth carapacewidthmm widthmm carapacelength carapacelengthmm clmm lengthmm");

    public static readonly Field Count = new("count", "n quantity qty numbercaught numberofcrabs crabcount");
    public static readonly Field Species = new("species", "speciescode speciesname scientificname commonname taxon");
    public static readonly Field Occasion = new("occasion");
    public static readonly Field Marked = new("marked");
    public static readonly Field Recaptured = new("recaptured", "recaptures");
    public static readonly Field TrapDays = new("trap_days", "trapnights");
    public static readonly Field Age = new("age", "ageyears ageyear ageyrs ageyr agey ageinyears");

    public static IReadOnlyList<Field> OfTraps { get; } = [.. OfSet, SoakDays, SoakHours];

    public static IReadOnlyList<Field> OfCatch { get; } = [.. OfSet, Size, Count, Species];

    public static IReadOnlyList<Field> OfMarks { get; } = [Occasion, Day, Date, Year, Month, Size, Marked, Recaptured];

    public static IReadOnlyList<Field> OfMarksEffort { get; } = [Occasion, Gear, TrapDays];

    public static IReadOnlyList<Field> OfSizeAtAge { get; } = [Age, Size, Year];

    /// <summary>Headers too vague to be read as counts without the user's word.</summary>
    public static bool MayHoldCounts(string header) => Spelling.FoldHeader(header)
        is "number" or "num" or "total" or "catch" or "abundance" or "crabs" or "totalcount" or "frequency" or "freq";

    private static Field[] OfSet => [SetId, TrapId, Site, Gear, Date, SetDate, PullDate, Year, Month, Day, Period];
}
