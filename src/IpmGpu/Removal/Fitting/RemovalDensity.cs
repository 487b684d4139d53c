using IpmGpu.Devices;
using IpmGpu.Kernels.Inference;
using IpmGpu.Kernels.Removal.Likelihood;
using IpmGpu.Removal.Data;
using IpmGpu.Removal.Model;
using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Fitting;

/// <summary>
/// The log density at one point: natural scale, all constants, no Jacobians. An absent data set's term is 0. At a point
/// where the model is not defined, such as a negative standard deviation, the likelihood's terms are NaN.
/// </summary>
/// <param name="Removal">The total catches.</param>
/// <param name="Allocation">The catches by set, given their totals.</param>
/// <param name="Winter">The survivors of each winter.</param>
/// <param name="Marks">The recaptures.</param>
/// <param name="Prior">All priors.</param>
public readonly record struct DensityTerms(double Removal, double Allocation, double Winter, double Marks, double Prior);

/// <summary>Evaluates a site's log density at given points, in double precision.</summary>
internal sealed class RemovalDensity
{
    private const int LargestBatch = 4096;

    private readonly SiteEncoding site;
    private readonly IReadOnlyList<Parameter> parameters;
    private readonly Parameter[] free;

    public RemovalDensity(ModelSettings model, SiteData data)
    {
        site = new SiteEncoding(model, data);
        parameters = site.Parameters.All;
        free = [.. parameters.Where(parameter => !parameter.IsFixed)];
        Columns = [.. free.Select(parameter => parameter.Name), .. site.SurvivorNames];
    }

    /// <summary>What a point holds: the parameters that the scenario does not fix, then the survivors.</summary>
    public IReadOnlyList<string> Columns { get; }

    public DensityTerms[] Evaluate(IReadOnlyList<double[]> points, Device device)
    {
        int inputRows = (2 * parameters.Count) + site.SurvivorNames.Count;
        BatchShape shape = site.Shape with { StateRows = DensityKernel.Terms + inputRows };
        int size = Math.Min(device.Capacity(shape), Math.Max(LargestBatch, device.ConcurrentItems));
        using Batch batch = device.CreateBatch(shape, Math.Clamp(points.Count, 1, size));
        double[] inputs = new double[inputRows * batch.Items];
        List<DensityTerms> results = [];
        foreach (double[][] chunk in points.Chunk(batch.Items))
        {
            for (int item = 0; item < batch.Items; item++)
            {
                Place(chunk[Math.Min(item, chunk.Length - 1)], inputs.AsSpan(item), batch.Items);
            }

            batch.Write(DensityKernel.Terms, inputs);
            batch.Run(new DensityKernel(site.Layout), Precision.Double, chunk.Length);
            double[] terms = batch.Read(0, DensityKernel.Terms);
            results.AddRange(chunk.Select((point, item) => Interpret(point, term => terms[(term * batch.Items) + item])));
        }

        return [.. results];
    }

    private void Place(double[] point, Span<double> rows, int rowLength)
    {
        int next = 0;
        for (int i = 0; i < parameters.Count; i++)
        {
            double value = parameters[i].IsFixed ? parameters[i].Prior.First : point[next++];
            rows[i * rowLength] = value;
            rows[(parameters.Count + i) * rowLength] = value > 0 ? Math.Log(value) : LogDensity.Impossible;
        }

        for (int row = 2 * parameters.Count; next < point.Length; row++)
        {
            rows[row * rowLength] = point[next++];
        }
    }

    private DensityTerms Interpret(double[] point, Func<int, double> raw)
    {
        // A log of zero enters the kernel as a huge finite number, which may since have been scaled.
        double Term(int term) => Math.Abs(raw(term)) > 1e200 ? raw(term) * double.PositiveInfinity : raw(term);
        bool AllWithin(Func<Parameter, (double Lower, double Upper)> range) =>
            free.Index().All(p => point[p.Index] >= range(p.Item).Lower && point[p.Index] <= range(p.Item).Upper);

        double prior = AllWithin(parameter => parameter.Range) ? Term(4) : double.NegativeInfinity;
        return AllWithin(parameter => (parameter.Definition.Lower, parameter.Definition.Upper))
            ? new DensityTerms(Term(0), Term(1), Term(2), Term(3), prior)
            : new DensityTerms(double.NaN, double.NaN, double.NaN, double.NaN, prior);
    }
}
