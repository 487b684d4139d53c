using IpmGpu.Devices;
using IpmGpu.Inference.Parameters;
using IpmGpu.Kernels.Execution;
using IpmGpu.Kernels.Inference;
using IpmGpu.Kernels.Models.Removal.Paper;
using IpmGpu.Kernels.Random;
using IpmGpu.Kernels.SizeStructure;
using IpmGpu.Models.Removal.Data;
using IpmGpu.Models.Removal.Paper.Parameters;
using IpmGpu.Models.Removal.Settings;

namespace IpmGpu.Models.Removal.Paper.Fitting;

/// <summary>A site's model and data as the flat buffers that the likelihood kernels read.</summary>
internal sealed class SiteEncoding
{
    public SiteEncoding(ModelSettings model, SiteData site)
    {
        Parameters = new ParameterSet(model, site);
        Scales = new SiteScales(model, site);
        Linked = [.. Parameters.All.Select(WithLink)];
        var memory = new KernelMemory();
        var observations = new ObservationTables(model);
        var tracks = new TrackTables(model, site, observations);
        DataWeights weights = model.Weights;
        var layout = new SiteLayout
        {
            Grid = new Grid(model.Sizes.Min, model.Sizes.Width, model.Sizes.Classes),
            Gears = model.Gears.Count,
            Years = site.Years,
            SurvivalFollowsGrowth = model.Conventions == Conventions.PaperCode ? 1 : 0,
            Parameters = ParameterPacking.Encode(Linked, memory),
            At = Parameters.Positions,
            WinterForm = model.Process.WinterForm,
            Weights = new() { Catch = weights.Catch, Marks = weights.Marks, Ages = weights.SizeAtAge },
        };
        layout.Integers.IsBell = memory.Add(model.Gears.Select(gear => gear.Selectivity == Selectivity.Bell ? 1 : 0));
        tracks.Encode(memory, ref layout);
        observations.Encode(memory, ref layout);
        EncodeAges(site, memory, ref layout);
        layout.Scratch = ReserveScratch(memory, layout, tracks.Steps, site.Ages.Count);
        Layout = layout;
        Shape = memory.ToShape();
        HasCatch = site.HasCatch;
        int agesRow = 2 * layout.Observations * model.Sizes.Classes;
        PointwiseRows = agesRow + site.Ages.Count;
        Data = [.. observations.Data, .. site.Ages.Select((_, i) => new Datum($"ages[{i + 1}]", agesRow + i, 0))];
        SurvivorNames =
        [
            .. from year in Enumerable.Range(0, site.Years - 1)
               from sizeClass in Enumerable.Range(0, model.Sizes.Classes)
               select Parameters.SurvivorsName(year, sizeClass),
        ];
    }

    public ParameterSet Parameters { get; }

    public SiteScales Scales { get; }

    /// <summary>The parameters, with the links that the sampler uses for members of hierarchies.</summary>
    public IReadOnlyList<NamedParameter> Linked { get; }

    public IReadOnlyList<string> SurvivorNames { get; }

    public SiteLayout Layout { get; }

    public bool HasCatch { get; }

    /// <summary>The factors of the likelihood, given the survivors.</summary>
    public IReadOnlyList<Datum> Data { get; }

    /// <summary>The rows that the kernel needs for them.</summary>
    public int PointwiseRows { get; }

    /// <summary>The buffers and scratch, without any state.</summary>
    public BatchShape Shape { get; }

    private NamedParameter WithLink(NamedParameter parameter) => parameter switch
    {
        { HasParents: true, Prior.Kind: PriorKind.Gamma } when parameter.Stem == ParameterCatalog.MortalityBase.Name =>
            parameter with
            {
                Link = CoordinateLink.Member,
                Knee = Scales.NoticeableMortality / 10,
                Ceiling = Scales.MildMortality,
            },
        { HasParents: true, Prior.Kind: PriorKind.Gamma } =>
            parameter with { Link = CoordinateLink.Member, Knee = Scales.MildWinter / 30, Ceiling = Scales.MildWinter },
        { HasParents: true, Prior.Kind: PriorKind.Normal } => parameter with
        {
            Link = CoordinateLink.Spread,
            Knee = parameter.Stem == ParameterCatalog.WinterNoise.Name
                ? Scales.NoticeableWinterNoise
                : Scales.AgeScatter,
        },
        _ => parameter,
    };

    private static void EncodeAges(SiteData site, KernelMemory memory, ref SiteLayout layout)
    {
        IReadOnlyList<AgedAnimal> animals = site.Ages;
        int[] years = ParameterSet.AgeYears(site);
        int[] firsts =
            [.. Enumerable.Range(0, animals.Count).Where(i => i == 0 || animals[i].Age != animals[i - 1].Age)];
        layout.DistinctAges = firsts.Length;
        layout.AgeYearEffects = years.Length;
        layout.Integers.FirstOfAge = memory.Add([.. firsts, animals.Count]);
        layout.Integers.AgeYears = memory.Add(animals.Select(animal => Array.BinarySearch(years, animal.Year)));
        layout.Constants.Ages = memory.Add(firsts.Select(first => animals[first].Age));
        layout.Constants.AgedSizes = memory.Add(animals.Select(animal => animal.Size));
    }

    private static ScratchAreas ReserveScratch(KernelMemory memory, SiteLayout layout, int steps, int agedAnimals)
    {
        long classes = layout.Grid.Classes, winters = layout.Years - 1;
        return new ScratchAreas
        {
            Gears = memory.Reserve(layout.Gears * GearRow.Count * classes),
            Frailty = memory.Reserve(classes),
            InitialShares = memory.Reserve(SizeShares.Rows * classes),
            RecruitShares = memory.Reserve(SizeShares.Rows * classes),
            Growth = memory.Reserve(layout.Intervals * 3L * GrowthMatrix.Slots(layout.Grid.Classes)),
            MomentGradients = memory.Reserve(layout.Intervals * (long)GrowthMatrix.MomentSlots(layout.Grid.Classes)),
            Animals = memory.Reserve(classes),
            Spare = memory.Reserve(GroupLimits.MostWarps * classes),
            Survival = memory.Reserve(classes),
            Survivors = memory.Reserve(winters * classes),
            Plateaus = memory.Reserve(2 * winters * classes),
            StepHistory = memory.Reserve(steps * StepRow.Count * classes),
            WinterHistory = memory.Reserve(winters * WinterRow.Count * classes),
            AgeResiduals = memory.Reserve(agedAnimals),
        };
    }
}
