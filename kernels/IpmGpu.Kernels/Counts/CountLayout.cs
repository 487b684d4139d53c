using IpmGpu.Kernels.Inference;

namespace IpmGpu.Kernels.Counts;

/// <summary>Where the count model's parameters and data lie.</summary>
internal readonly struct CountLayout
{
    // The parameters.
    public const int JuvenileSurvival = 0;
    public const int AdultSurvival = 1;
    public const int FirstResighting = 2;
    public const int AdultResighting = 3;
    public const int MeanNestSuccess = 4;
    public const int NestSuccessSd = 5;
    public const int BroodSize = 6;
    public const int BroodSizeSd = 7;
    public const int Immigrants = 8;
    public const int ParameterCount = 9;

    // The first constants. Among birds seen again, two for each of the first four parameters: the times that its
    // event is known to have happened, and not to have. Then the successful broods.
    public const int SuccessfulBroods = 8;
    public const int MeanFledglings = 9;
    public const int FledglingSquares = 10;
    public const int FemaleShare = 11;

    /// <summary>The least number of survivors, and of local recruits, in the first year.</summary>
    public const int InitialLeast = 12;

    /// <summary>How many values each of those can take.</summary>
    public const int InitialChoices = 13;
    public const int SharedConstants = 14;

    // A year's constants. The count is negative if there was none. The lost were released and never seen again.
    public const int Count = 0;
    public const int Broods = 1;
    public const int Successes = 2;
    public const int Effort = 3;
    public const int LostJuveniles = 4;
    public const int LostAdults = 5;
    public const int YearConstants = 6;

    // The yearly series that follow the parameters in a report.
    public const int NestSuccess = 0;
    public const int Survivors = 1;
    public const int LocalRecruits = 2;
    public const int Arrivals = 3;
    public const int Population = 4;
    public const int Series = 5;

    /// <summary>Yearly series in the scratch: those above, then as many slopes.</summary>
    public const int ScratchSeries = 2 * Series;

    public ParameterTable Parameters { get; init; }

    public int Years { get; init; }

    public int ConstantsAt { get; init; }

    public int ScratchAt { get; init; }

    public int Reported => ParameterCount + (Series * Years);
}
