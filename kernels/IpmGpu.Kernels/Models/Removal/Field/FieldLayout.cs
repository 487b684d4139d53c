using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Execution;
using IpmGpu.Kernels.Inference;
using IpmGpu.Kernels.SizeStructure;

namespace IpmGpu.Kernels.Models.Removal.Field;

/// <summary>
/// A programme as the kernels see it. A part is some sites. A site has members of the hierarchies, and tracks: its
/// population, and the pool of each mark study. A track is a run of steps, each a period or a mark occasion, and a
/// step has a cell for each gear that fished. Fields that end in "At" say where a table or an area of scratch starts.
/// </summary>
internal struct FieldLayout
{
    public Grid Grid;
    public ParameterTable Parameters;
    public int FreeParameters;
    public int Gears;
    public int Effects;
    public int Intervals;
    public int Times;

    /// <summary>The members that belong to no site come first in their table.</summary>
    public int SharedMembers;

    /// <summary>The length of <see cref="FieldState{T}.Values"/>.</summary>
    public int Values;

    public int AgedAnimals;
    public double WinterReferenceSize;
    public double AgesWeight;

    // In the integers.
    public int GearShapesAt;
    public int PartsAt;
    public int SitesAt;
    public int MembersAt;
    public int TracksAt;
    public int StepsAt;
    public int CellsAt;
    public int AgeEffectsAt;

    // In the constants. An interval is its start and end in years, and its days of natural mortality over 14. A group
    // of like sets is their trap-days, then their covariates. An aged animal is its age and size.
    public int IntervalsAt;
    public int TimesAt;
    public int GroupsAt;
    public int AgesAt;

    // In the scratch.
    public int ValuesAt;
    public int RowsAt;
    public int GearRowsAt;
    public int ActivitiesAt;
    public int GrowthAt;
    public int GroupWeightsAt;
    public int AgeGradientsAt;
}

internal enum GearShape
{
    Logistic,
    Bell,
    Flat,
}

/// <summary>The integers of a part. Its sites and its groups of like sets are consecutive.</summary>
internal static class PartField
{
    public const int FirstSite = 0;
    public const int Sites = 1;
    public const int FirstGroup = 2;
    public const int Groups = 3;
    public const int Count = 4;
}

/// <summary>The integers of a site. Its first member is its area, and the second its initial density.</summary>
internal static class SiteField
{
    public const int FirstMember = 0;
    public const int Members = 1;
    public const int FirstTrack = 2;
    public const int Tracks = 3;
    public const int Count = 4;
}

/// <summary>The integers of a member. An index of -1 means none.</summary>
internal static class MemberField
{
    /// <summary>Its place in the position. One without is at its mean.</summary>
    public const int Coordinate = 0;

    /// <summary>Its place among the values, as are those of its parents.</summary>
    public const int Value = 1;

    public const int FirstMean = 2;
    public const int MostMeans = 3;
    public const int Sd = 5;
    public const int IsLog = 6;
    public const int Report = 7;

    /// <summary>Its offset, its own standard deviation and its centring.</summary>
    public const int ConstantsAt = 8;

    public const int Count = 9;
}

internal static class TrackField
{
    public const int FirstStep = 0;

    /// <summary>The step after the last that has cells. Later steps matter only to the report.</summary>
    public const int ObservedEnd = 1;

    public const int End = 2;
    public const int IsMarks = 3;

    /// <summary>Where the final animals by class are reported.</summary>
    public const int Report = 4;

    public const int Count = 5;
}

/// <summary>
/// The integers of a step, in the order of its events. An index of -1 means that there is no such event.
/// </summary>
internal static class StepField
{
    public const int StartsYear = 0;

    /// <summary>
    /// The value that is the log of the recruit density, and the constant that is this period's share.
    /// </summary>
    public const int Recruits = 1;

    public const int RecruitShareAt = 2;
    public const int Time = 3;
    public const int FirstCell = 4;
    public const int Cells = 5;

    /// <summary>Scratch for the rows of <see cref="DepletionRow"/>.</summary>
    public const int CatchAt = 6;

    public const int MarkedAt = 7;

    /// <summary>Where the values of <see cref="YearReport"/> go, if the step is the last of its year.</summary>
    public const int Report = 8;

    public const int Interval = 9;

    /// <summary>Scratch for the survivors that grow. A winter keeps two more rows and two numbers after them.</summary>
    public const int SurvivorsAt = 10;

    /// <summary>The value that is the log of the winter's hazard.</summary>
    public const int Winter = 11;

    /// <summary>1 if any of its cells released animals, else 0.</summary>
    public const int HasReleases = 12;

    public const int Count = 13;
}

/// <summary>The integers of a cell.</summary>
internal static class CellField
{
    public const int Coordinate = 0;

    /// <summary>Where the sampler reports its deviation, and a replay the weights of its sizes; or -1.</summary>
    public const int Report = 1;

    public const int Caught = 2;
    public const int Measured = 3;
    public const int IsWithoutEffort = 4;

    /// <summary>Scratch for its hazards per trap-day by class, followed by their derivatives.</summary>
    public const int HazardsAt = 5;

    /// <summary>Scratch for the values of <see cref="CellValue"/>.</summary>
    public const int ValuesAt = 6;

    /// <summary>
    /// Its likelihood's weight and the share released; for a mark occasion, then each gear's trap-days.
    /// </summary>
    public const int ConstantsAt = 7;

    /// <summary>Pairs of a group and its sets in the cell. A mark occasion has none.</summary>
    public const int SetsAt = 8;

    public const int Groups = 9;

    /// <summary>Pairs of a size class and its measured animals.</summary>
    public const int SizesAt = 10;

    public const int Sizes = 11;

    /// <summary>Triples of a group, a catch, and the sets that had it. Several cells' may be pooled in one.</summary>
    public const int SetCatchesAt = 12;

    public const int SetCatches = 13;

    /// <summary>Whether it has a catch and several sets to share it.</summary>
    public const int IsSplit = 14;

    public const int Count = 15;
}

/// <summary>What the forward pass keeps of a cell.</summary>
internal static class CellValue
{
    /// <summary>What the deviation is made from: see <see cref="DeviationSource"/>.</summary>
    public const int Input = 0;

    public const int Effort = 1;
    public const int Variance = 2;
    public const int Deviation = 3;

    /// <summary>The multiplier of the gear's hazards per trap-day.</summary>
    public const int Scale = 4;

    /// <summary>The expected catch over the scale: without depletion in the period, and then with it.</summary>
    public const int Exposed = 5;

    public const int Taken = 6;

    /// <summary>
    /// The conditional standard deviation of the deviation, and the expected catch at its mode times v.
    /// </summary>
    public const int ConditionalSd = 7;

    public const int Information = 8;

    /// <summary>For <see cref="Saturation{T}"/>: its other two sums, and the equivalent catch.</summary>
    public const int Animals = 9;

    public const int Squares = 10;
    public const int EquivalentCatch = 11;

    // The derivatives that the way back keeps.
    public const int LogScaleGradient = 12;
    public const int LogRateGradient = 13;
    public const int VarianceGradient = 14;

    /// <summary>The derivatives of the equivalent catch's log in the sums of n, n s and n s².</summary>
    public const int CatchSlopes = 15;

    /// <summary>The same for the equivalent exposed animals, until the density's own take their place.</summary>
    public const int SumGradients = 18;

    /// <summary>A row of classes follows: the derivatives in the takeable animals times the hazard.</summary>
    public const int Count = 21;
}

/// <summary>The rows of classes that the forward pass keeps of a step with cells.</summary>
internal static class DepletionRow
{
    public const int Animals = 0;
    public const int Hazard = 1;
    public const int Escape = 2;

    /// <summary>(1 - exp(-H)) / H.</summary>
    public const int Depletion = 3;

    /// <summary>The animals times their depletion.</summary>
    public const int Takeable = 4;

    public const int Count = 5;
}

/// <summary>What is reported of each year of a site.</summary>
internal static class YearReport
{
    public const int Adults = 0;
    public const int Recruits = 1;
    public const int Density = 2;
    public const int RemovedShare = 3;
    public const int Count = 4;
}

/// <summary>The terms of the log density, less constants that depend on the data alone.</summary>
internal struct FieldTerms<T>
    where T : unmanaged, ILanes<T>
{
    public T Catch;
    public T Allocation;
    public T Sizes;
    public T Marks;
    public T Deviations;
    public T Ages;
    public T Prior;

    public readonly T Sum => Catch + Allocation + Sizes + Marks + Deviations + Ages + Prior;
}

/// <summary>A programme's layout joined to the memory of one work item.</summary>
internal readonly unsafe struct FieldState<T>(in KernelContext<T> work, in FieldLayout layout, ScratchSpan<T> position)
    where T : unmanaged, ILanes<T>
{
    /// <summary>The rows of classes before the gears'.</summary>
    public const int Rows = 6 + (2 * SizeShares.Rows);

    /// <summary>A gear's hazards, their derivatives, and the derivatives of their logs in its two shapes.</summary>
    public const int RowsOfGear = 4;

    /// <summary>The values, their derivatives, and each member's score, scale and standard deviation.</summary>
    public const int RowsOfValues = 5;

    public readonly KernelContext<T> Work = work;
    public readonly FieldLayout Layout = layout;
    public readonly ScratchSpan<T> Position = position;

    public int Classes => Layout.Grid.Classes;

    /// <summary>The shared parameters, the shared members, then the members of the site in hand.</summary>
    public ScratchSpan<T> Values => Work.Scratch + Layout.ValuesAt;

    public ScratchSpan<T> Gradients => Values + Layout.Values;

    /// <summary>The place among the values of the log of the area of the site in hand.</summary>
    public int Area => Layout.Parameters.Count + Layout.SharedMembers;

    /// <summary>The expected animals by class.</summary>
    public ScratchSpan<T> Animals => Row(0);

    public ScratchSpan<T> AnimalGradients => Row(1);

    /// <summary>1 / size², by class.</summary>
    public ScratchSpan<T> Frailties => Row(2);

    public ScratchSpan<T> InitialSizes => Row(6);

    public ScratchSpan<T> RecruitSizes => Row(6 + SizeShares.Rows);

    /// <summary>One of three rows for passing use.</summary>
    [MethodImpl(Inline.Always)]
    public ScratchSpan<T> Spare(int row) => Row(3 + row);

    [MethodImpl(Inline.Always)]
    public ScratchSpan<T> Gear(int gear) => Work.Scratch + (Layout.GearRowsAt + (gear * RowsOfGear * Classes));

    /// <summary>The log of the activity at a time, then its cosine and sine.</summary>
    [MethodImpl(Inline.Always)]
    public ScratchSpan<T> Activity(int time) => Work.Scratch + (Layout.ActivitiesAt + (3 * time));

    /// <summary>
    /// An interval's survival by class, the derivatives in its growth's moments, and its growth matrix.
    /// </summary>
    [MethodImpl(Inline.Always)]
    public ScratchSpan<T> Survival(int interval) =>
        Work.Scratch + (Layout.GrowthAt + (interval * IntervalSlots(Classes)));

    [MethodImpl(Inline.Always)]
    public ScratchSpan<T> MomentGradients(int interval) => Survival(interval) + Classes;

    [MethodImpl(Inline.Always)]
    public GrowthMatrix<T> Growth(int interval) =>
        new(MomentGradients(interval) + GrowthMatrix.MomentSlots(Classes), Classes);

    [MethodImpl(Inline.Always)]
    public double* Interval(int interval) => Work.Constants + Layout.IntervalsAt + (3 * interval);

    /// <summary>The effort of one set of a part's group, then its derivative.</summary>
    [MethodImpl(Inline.Always)]
    public ScratchSpan<T> GroupWeight(int group) => Work.Scratch + (Layout.GroupWeightsAt + (2 * group));

    [MethodImpl(Inline.Always)]
    public int* Part(int part) => Work.Integers + Layout.PartsAt + (part * PartField.Count);

    [MethodImpl(Inline.Always)]
    public int* Site(int site) => Work.Integers + Layout.SitesAt + (site * SiteField.Count);

    [MethodImpl(Inline.Always)]
    public int* Member(int member) => Work.Integers + Layout.MembersAt + (member * MemberField.Count);

    [MethodImpl(Inline.Always)]
    public int* Track(int track) => Work.Integers + Layout.TracksAt + (track * TrackField.Count);

    [MethodImpl(Inline.Always)]
    public int* Step(int step) => Work.Integers + Layout.StepsAt + (step * StepField.Count);

    /// <summary>One of a step's cells, counted from 0.</summary>
    [MethodImpl(Inline.Always)]
    public int* Cell(int* step, int cell) =>
        Work.Integers + Layout.CellsAt + ((step[StepField.FirstCell] + cell) * CellField.Count);

    [MethodImpl(Inline.Always)]
    public ScratchSpan<T> ValuesOf(int* cell) => Work.Scratch + cell[CellField.ValuesAt];

    [MethodImpl(Inline.Always)]
    public ScratchSpan<T> HazardsOf(int* cell) => Work.Scratch + cell[CellField.HazardsAt];

    [MethodImpl(Inline.Always)]
    public ScratchSpan<T> RowOf(int* step, int row) => Work.Scratch + (step[StepField.CatchAt] + (row * Classes));

    [MethodImpl(Inline.Always)]
    public static int IntervalSlots(int classes) =>
        classes + GrowthMatrix.MomentSlots(classes) + (3 * GrowthMatrix.Slots(classes));

    /// <summary>The sum over the classes of two rows' products, by one thread.</summary>
    [MethodImpl(Inline.Always)]
    public T Dot(ScratchSpan<T> left, ScratchSpan<T> right) => left.Dot(right, 1, Classes);

    /// <summary>A thread's part of that sum, from its own classes.</summary>
    [MethodImpl(Inline.Always)]
    public T PartOfDot(ScratchSpan<T> left, ScratchSpan<T> right)
    {
        T sum = 0;
        for (int k = Group<T>.Rank, classes = Classes; k < classes; k += Group<T>.Size)
        {
            sum = T.MulAdd(left[k], right[k], sum);
        }

        return sum;
    }

    /// <summary>The sum of a row of classes, for every thread.</summary>
    [MethodImpl(Inline.Always)]
    public T Total(ScratchSpan<T> row)
    {
        Group<T>.Barrier();
        T sum = row.Sum(Classes);
        Group<T>.Barrier();
        return sum;
    }

    /// <summary>Adds a multiple of one row of classes to another. A group shares the classes.</summary>
    [MethodImpl(Inline.Always)]
    public void AddScaled(ScratchSpan<T> target, ScratchSpan<T> source, T scale)
    {
        for (int k = Group<T>.Rank, classes = Classes; k < classes; k += Group<T>.Size)
        {
            target[k] = T.MulAdd(source[k], scale, target[k]);
        }
    }

    [MethodImpl(Inline.Always)]
    private ScratchSpan<T> Row(int row) => Work.Scratch + (Layout.RowsAt + (row * Classes));
}
