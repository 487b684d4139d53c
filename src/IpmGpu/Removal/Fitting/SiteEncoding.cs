using IpmGpu.Devices;
using IpmGpu.Inference;
using IpmGpu.Kernels.Removal;
using IpmGpu.Kernels.Removal.Likelihood;
using IpmGpu.Removal.Data;
using IpmGpu.Removal.Model;
using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Fitting;

/// <summary>A site's model and data as the flat buffers that the likelihood kernels read.</summary>
internal sealed class SiteEncoding
{
    public SiteEncoding(ModelSettings model, SiteData site)
    {
        Parameters = new ParameterSet(model, site);
        Scales = new SiteScales(model, site);
        Specs = ParameterSpecs.For(Parameters, Scales);
        var memory = new KernelMemory();
        var observations = new ObservationTables(model);
        var tracks = new TrackTables(model, site, observations);
        var layout = new SiteLayout
        {
            Grid = new Grid(model.Sizes.Min, model.Sizes.Width, model.Sizes.Classes),
            Gears = model.Gears.Count,
            Years = site.Years,
            SurvivalFollowsGrowth = model.Conventions == Conventions.PaperCode ? 1 : 0,
            Parameters = ParameterSpec.Encode(Specs, memory),
            At = new ParameterPositions
            {
                Gears = Parameters.GearsAt,
                Shared = Parameters.SharedAt,
                Recruits = Parameters.RecruitsAt,
                Mortality = Parameters.MortalityAt,
                Winter = Parameters.WinterAt,
            },
        };
        layout.Integers.IsBell = memory.Add(model.Gears.Select(gear => gear.Selectivity == Selectivity.Bell ? 1 : 0));
        tracks.Encode(memory, ref layout);
        observations.Encode(memory, ref layout);
        layout.Scratch = ReserveScratch(memory, layout, tracks.Steps);
        Layout = layout;
        Shape = memory.ToShape();
        SurvivorNames =
        [
            .. from year in Enumerable.Range(0, site.Years - 1)
               from sizeClass in Enumerable.Range(0, model.Sizes.Classes)
               select Parameters.SurvivorsName(year, sizeClass),
        ];
    }

    public ParameterSet Parameters { get; }

    public SiteScales Scales { get; }

    public IReadOnlyList<ParameterSpec> Specs { get; }

    public IReadOnlyList<string> SurvivorNames { get; }

    public SiteLayout Layout { get; }

    /// <summary>The buffers and scratch, without any state.</summary>
    public BatchShape Shape { get; }

    private static ScratchAreas ReserveScratch(KernelMemory memory, SiteLayout layout, int steps)
    {
        long classes = layout.Grid.Classes, winters = layout.Years - 1;
        return new ScratchAreas
        {
            Gears = memory.Reserve(layout.Gears * GearRow.Count * classes),
            Frailty = memory.Reserve(classes),
            InitialShares = memory.Reserve(SizeShares.Rows * classes),
            RecruitShares = memory.Reserve(SizeShares.Rows * classes),
            Growth = memory.Reserve(layout.Intervals * 3L * GrowthMatrix.Slots(layout.Grid.Classes)),
            MomentSlopes = memory.Reserve(layout.Intervals * (classes + 1)),
            Animals = memory.Reserve(classes),
            Spare = memory.Reserve(classes),
            Survival = memory.Reserve(classes),
            Survivors = memory.Reserve(winters * classes),
            Plateaus = memory.Reserve(2 * winters * classes),
            StepHistory = memory.Reserve(steps * StepRow.Count * classes),
            WinterHistory = memory.Reserve(winters * WinterRow.Count * classes),
        };
    }
}
