using IpmGpu.Devices;
using IpmGpu.Inference.Hamiltonian;
using IpmGpu.Inference.Parameters;
using IpmGpu.Inference.Sampling;
using IpmGpu.Kernels.Models.Removal.Field;
using IpmGpu.Kernels.SizeStructure;
using IpmGpu.Models.Removal.Data;
using IpmGpu.Models.Removal.Field.Parameters;
using IpmGpu.Models.Removal.Settings;

namespace IpmGpu.Models.Removal.Field.Fitting;

/// <summary>
/// Fits the field formulation. All that is chosen here from the data shapes the sampling and not the posterior: how
/// the sites are shared among work items, how far each member is centred, and where the chains start.
/// </summary>
internal static class FieldFit
{
    /// <summary>Beyond this many cells the draws leave the deviations out, which would be most of their size.</summary>
    public const int MostDeviations = 2000;

    /// <summary>Each part builds the growth matrices again, which costs about as much as 40 steps.</summary>
    private const double LeastStepsOfAPart = 300;

    private const int MostParts = 32;

    /// <summary>With fewer site-years, the curve of a mortality's ridge is measured too poorly to help.</summary>
    private const int LeastYearsForCurves = 200;

    /// <summary>Rounding in single precision grows with the root of the cells' squared catches.</summary>
    private const double MostRoundingInSingle = 200_000;

    /// <summary>Fits, resumes or extends. Saves a checkpoint when one is due, when cancelled, and at the end.</summary>
    public static FitResult Run(
        ModelSettings settings, ProgrammeData data, FitSettings fit, RunContext context,
        ICheckpointStore? checkpoints = null)
    {
        var model = new FieldModel(settings, data);
        (SmoothProblem problem, IReadOnlyList<PosteriorVariable> variables) = ProblemOf(model);
        FitResult result = PosteriorFit.Run(problem, variables, fit, context, checkpoints);
        return result with { Warnings = PriorChecks.Run(model.Parameters.Shared, result.Draws) };
    }

    /// <param name="model">The programme.</param>
    /// <param name="parts">The sites of each work item. Absent: chosen by the work that each site needs.</param>
    public static (SmoothProblem Problem, IReadOnlyList<PosteriorVariable> Variables) ProblemOf(
        FieldModel model, IReadOnlyList<Range>? parts = null)
    {
        Dictionary<string, double> centring = Centring(model), guess = Guess(model);
        double CentringOf(NormalMember member) => member.Sd is null ? 1 : centring.GetValueOrDefault(member.Name);
        var encoding =
            new FieldEncoding(model, new(parts ?? Parts(model), CentringOf, model.Cells.Count <= MostDeviations));
        double CoordinateOf(NormalMember member)
        {
            double mean = member.Offset + member.Means.Sum(name => guess[name]), c = CentringOf(member);
            double excess = guess.TryGetValue(member.Name, out double value) ? member.LinearOf(value) - mean : 0;
            return (c * mean) + (excess * Math.Pow(member.Sd is { } sd ? guess[sd] : member.OwnSd, c - 1));
        }

        IReadOnlyList<NamedParameter> shared = model.Parameters.Shared;
        double rounding = Math.Sqrt(model.Cells.Sum(cell => (double)cell.Caught * cell.Caught));
        var problem = new SmoothProblem<FieldTarget>(new(encoding.Layout))
        {
            Shape = encoding.Memory.ToShape(),
            Guess =
            [
                .. ParameterPacking.CoordinatesNear(shared, [.. shared.Select(parameter => guess[parameter.Name])]),
                .. encoding.Coordinates.Select(member => member is null ? 0 : CoordinateOf(member)),
            ],
            Parts = encoding.Parts,
            Rates = [.. Rates(model, encoding, guess, CentringOf)],
            GradientPrecision = rounding > MostRoundingInSingle ? Precision.Double : Precision.Single,
        };

        // Columns of one name stand together, in the order in which the names first appear.
        return (problem, [.. encoding.Variables.GroupBy(column => column.Name.Split('[')[0]).SelectMany(like => like)]);
    }

    /// <summary>
    /// The catches measure densities. The natural deaths and each site's depletion lower them in proportion to their
    /// rates, and the recruits and winters must make up for that.
    /// </summary>
    private static IEnumerable<LogRate> Rates(
        FieldModel model, FieldEncoding encoding, Dictionary<string, double> guess, Func<NormalMember, double> centring)
    {
        NamedParameter[] free = [.. model.Parameters.Shared.Where(parameter => parameter.IsFree)];
        bool isLarge = model.Parameters.Sites.Sum(site => site.RecruitDensities.Count) >= LeastYearsForCurves;
        foreach (int index in (int[])[FieldIndex.MortalityBase, ParameterIndex.MortalitySize])
        {
            NamedParameter mortality = model.Parameters.Shared[index];
            if (isLarge && mortality.IsFree && double.IsInfinity(mortality.Range.Upper))
            {
                yield return new(Array.IndexOf(free, mortality), 1, mortality.CoordinateOf(PriorAt(mortality, 0.9999)));
            }
        }

        // Recaptures measure an area itself. The guess at an area is the one that a year's traps would deplete.
        HashSet<string> areas = [.. model.Parameters.Sites
            .Where((site, s) => model.CellsOf[s].All(cell => cell.Study is null) && centring(site.Area) == 1)
            .Select(site => site.Area.Name)];
        foreach ((int i, NormalMember? member) in encoding.Coordinates.Index())
        {
            if (member is not null && areas.Contains(member.Name) && guess.TryGetValue(member.Name, out double area))
            {
                yield return new(free.Length + i, -1, Math.Log(area));
            }
        }
    }

    private static double PriorAt(NamedParameter parameter, double level) =>
        parameter.Prior.Quantile(level, parameter.Range.Lower, parameter.Range.Upper);

    /// <summary>Runs of sites with about equal work. A power of two of them shares out evenly among threads.</summary>
    private static List<Range> Parts(FieldModel model)
    {
        const double StepsOfACell = 2;
        double[] work = [.. model.Parameters.Sites.Select((site, s) => (StepsOfACell * model.CellsOf[s].Count())
            + ((model.Data.Years - site.FirstYear) * model.Settings.Season.Periods))];
        double total = work.Sum(), done = 0;
        int count = 1 << (int)Math.Log2(Math.Clamp(Math.Min(total / LeastStepsOfAPart, work.Length), 1, MostParts));
        List<Range> parts = [];
        int first = 0;
        for (int site = 0; site + 1 < work.Length && parts.Count + 1 < count; site++)
        {
            done += work[site];
            if (done + (work[site + 1] / 2) >= total * (parts.Count + 1) / count)
            {
                parts.Add(first..(site + 1));
                first = site + 1;
            }
        }

        return [.. parts, first..work.Length];
    }

    /// <summary>The more data bear on a member, the further it is centred. Winters follow their parents.</summary>
    private static Dictionary<string, double> Centring(FieldModel model)
    {
        static double Share(double evidence, double half) => evidence / (evidence + half);
        FieldParameters parameters = model.Parameters;
        Dictionary<string, double> centring = [];
        double[] byYear = new double[model.Data.Years];
        foreach ((int s, SiteParameters site) in parameters.Sites.Index())
        {
            centring[site.Area.Name] = parameters.Shared[FieldIndex.AreaSd].IsFree ? 0.3 : 1;
            double ofSite = 0;
            foreach ((int i, NormalMember recruits) in site.RecruitDensities.Index())
            {
                // Recruits show in the catches from their own autumn to the end of the next year.
                int year = site.FirstYear + i, arrival = model.Settings.Season.RecruitPeriod;
                double caught = model.CellsOf[s]
                    .Where(cell => cell.Year == year + 1 || (cell.Year == year && cell.Period > arrival))
                    .Sum(cell => Math.Min(cell.Caught, 30));
                double share = centring[recruits.Name] = 0.9 * Share(caught, 8);
                (ofSite, byYear[year]) = (ofSite + share, byYear[year] + share);
            }

            if (site.Effect is { } effect)
            {
                centring[effect.Name] = Share(ofSite, 1) * Share(parameters.Sites.Count - 1, 1);
            }
        }

        foreach ((NormalMember effect, double evidence) in parameters.YearEffects.Zip(byYear))
        {
            centring[effect.Name] = Share(evidence, 2);
        }

        foreach (NormalMember effect in parameters.AgeEffects)
        {
            centring[effect.Name] = 0.5;
        }

        return centring;
    }

    /// <summary>
    /// The priors' medians, with efficiencies and densities from the catch rates. Each area starts so small that the
    /// traps deplete the site. Large areas form a plateau, which chains reach easily from there. Chains that were tuned
    /// on the plateau would take steps too long to enter the narrow region, even if it held nearly all the mass.
    /// </summary>
    private static Dictionary<string, double> Guess(FieldModel model)
    {
        const double Uncatchable = 2;
        FieldParameters parameters = model.Parameters;
        var guess = parameters.Shared.ToDictionary(parameter => parameter.Name, parameter => PriorAt(parameter, 0.5));
        void Suggest(int index, double value)
        {
            NamedParameter parameter = parameters.Shared[index];
            guess[parameter.Name] = Math.Clamp(value, PriorAt(parameter, 0.001), PriorAt(parameter, 0.999));
        }

        static int EfficiencyAt(int gear) => FieldIndex.Gears + (gear * Hazards.GearParameters);
        static double Rate(IEnumerable<CatchCell> cells, Func<CatchCell, double> effort) =>
            (cells.Sum(cell => cell.Caught) + 0.5) / cells.Sum(effort);
        ILookup<int, CatchCell> byGear = model.Cells.Where(cell => cell.Study is null).ToLookup(cell => cell.Gear);
        foreach (IGrouping<int, CatchCell> gear in byGear.Where(_ => byGear.Contains(0)))
        {
            Suggest(EfficiencyAt(gear.Key), Rate(gear, model.TrapDays) / Rate(byGear[0], model.TrapDays));
        }

        double Effort(CatchCell cell) => model.TrapDays(cell) * guess[parameters.Shared[EfficiencyAt(cell.Gear)].Name];
        List<double> logAreas = [], logRecruits = [];
        foreach (IGrouping<int, CatchCell> own in byGear.SelectMany(cells => cells).GroupBy(cell => cell.Site))
        {
            SiteParameters site = parameters.Sites[own.Key];
            ILookup<int, CatchCell> byYear = own.ToLookup(cell => cell.Year);
            double DensityIn(int year) => Uncatchable * Rate(byYear.Contains(year) ? byYear[year] : own, Effort);
            logAreas.Add(Math.Log(guess[site.Area.Name] = byYear.Max(year => year.Sum(Effort))));
            guess[site.InitialDensity!.Name] = DensityIn(site.FirstYear);
            foreach ((int i, NormalMember recruits) in site.RecruitDensities.Index())
            {
                guess[recruits.Name] = DensityIn(Math.Min(site.FirstYear + i + 1, model.Data.Years - 1));
                logRecruits.Add(Math.Log(guess[recruits.Name]));
            }
        }

        if (logAreas.Count > 0)
        {
            Suggest(FieldIndex.AreaMeanlog, logAreas.Average());
        }

        if (logRecruits.Count > 0)
        {
            Suggest(FieldIndex.RecruitsMeanlog, logRecruits.Average());
        }

        foreach (NormalMember effect in parameters.Members.Where(member => !member.IsLog))
        {
            guess[effect.Name] = 0;
        }

        return guess;
    }
}
