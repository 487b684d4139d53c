using IpmGpu.Core;
using IpmGpu.Devices;
using IpmGpu.Kernels.Models.Removal.Field;
using IpmGpu.Models.Removal.Field.Parameters;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace IpmGpu.Models.Removal.Field.Fitting;

/// <summary>The terms of the log density at one point: natural scale, all constants, any weights.</summary>
internal sealed record FieldDensity(
    double Catch, double Allocation, double Sizes, double Marks, double Deviations, double Ages, double Prior);

/// <summary>Catches simulated from a fit, each with a value for every draw.</summary>
/// <param name="Catches">By cell.</param>
/// <param name="Sizes">By gear and size class, for as many animals as were really measured in each cell.</param>
internal sealed record Prediction(double[][] Catches, IReadOnlyDictionary<int, double[][]> Sizes);

/// <summary>
/// Runs a programme's model at given values, in batches on a device and in double precision. The values are draws
/// in memory, with a row for each point.
/// </summary>
internal sealed class FieldReplay
{
    private const int PointsInABatch = 64;
    private const int QuadratureNodes = 9;

    private readonly FieldModel model;
    private readonly FieldEncoding encoding;
    private readonly BatchShape shape;
    private readonly ReplayLayout layout;

    public FieldReplay(FieldModel model)
    {
        this.model = model;
        encoding = new FieldEncoding(model, plan: null);
        int dimensions = model.Parameters.Shared.Count + encoding.Coordinates.Count;
        layout = new()
        {
            Position = ReplayLayout.Terms,
            Dimensions = dimensions,
            Cells = model.Cells.Count,
            Predicted = -1,
            Pointwise = -1,
            NodesAt = encoding.Memory.Add(GaussHermite(QuadratureNodes)),
            Nodes = QuadratureNodes,
            ScratchAt = encoding.Memory.Reserve(dimensions),
        };
        shape = encoding.Memory.ToShape() with { StateRows = Output + Predicted + model.Data.Ages.Count };
    }

    /// <summary>The columns that a point must have for its density.</summary>
    public IReadOnlyList<string> Columns =>
    [
        .. model.Parameters.Shared.Where(parameter => parameter.IsFree).Select(parameter => parameter.Name),
        .. encoding.Coordinates.Select(member => member!.Name),
        .. model.Cells.Select(cell => cell.Name),
    ];

    private int Output => layout.Position + layout.Dimensions + layout.Cells;

    private int Predicted => layout.Cells + (encoding.SizedCells.Count * model.Settings.Sizes.Classes);

    public FieldDensity[] Terms(Draws points, RunContext context)
    {
        double caught = 0, allocation = 0, sizes = 0, marks = 0, weight = model.Settings.Weights.Catch;
        foreach (CatchCell cell in model.Cells)
        {
            (double ofCatch, double ofSets, double ofSizes) = cell.Constants(model.Data);
            if (cell.Study is null)
            {
                (caught, allocation, sizes) = (caught + ofCatch, allocation + ofSets, sizes + ofSizes);
            }
            else
            {
                marks += model.Settings.Weights.Marks * (ofCatch + ofSizes);
            }
        }

        bool IsInSupport(int row) =>
            model.Parameters.Shared.All(shared => !shared.IsFree || shared.Allows(points[shared.Name][row]))
            && encoding.Coordinates.All(member => !member!.IsLog || points[member.Name][row] > 0);
        double[][] t = Run(layout, points, 0, ReplayLayout.Terms, null, context);
        return [.. Enumerable.Range(0, points.Count).Select(i => new FieldDensity(
            t[0][i] + (weight * caught), t[1][i] + (weight * allocation), t[2][i] + (weight * sizes), t[3][i] + marks,
            t[4][i], t[5][i], IsInSupport(i) ? t[6][i] : double.NegativeInfinity))];
    }

    /// <summary>Simulates the catches again with fresh deviations.</summary>
    public Prediction Predict(Draws points, RunContext context)
    {
        const double MostExpected = 1e9;
        var random = new SeededRandom(context.Seed, SeededRandom.Purpose.Replicates);
        int classes = model.Settings.Sizes.Classes;
        double[][] outputs = Run(layout with { Predicted = Output }, points, Output, Predicted, random, context);
        double[][] catches = [.. outputs.Take(layout.Cells).Select(cell => Array.ConvertAll(
            cell, mean => (double)Poisson.Sample(random, Math.Clamp(mean, double.Epsilon, MostExpected))))];
        Dictionary<int, double[][]> sizes = [];
        foreach ((int i, CatchCell cell) in encoding.SizedCells.Index())
        {
            sizes.TryAdd(cell.Gear, [.. Enumerable.Range(0, classes).Select(_ => new double[points.Count])]);
            double[][] weights = outputs[(layout.Cells + (i * classes))..(layout.Cells + ((i + 1) * classes))];
            for (int draw = 0; draw < points.Count; draw++)
            {
                int[] counts = DirichletMultinomial(Array.ConvertAll(weights, own => own[draw]), cell.Measured, random);
                for (int k = 0; k < classes; k++)
                {
                    sizes[cell.Gear][k][draw] += counts[k];
                }
            }
        }

        return new(catches, sizes);
    }

    /// <summary>Each cell's log likelihood with its deviation integrated out, then each aged animal's.</summary>
    public double[][] Pointwise(Draws points, RunContext context)
    {
        double[][] values = Run(
            layout with { Pointwise = Output }, points, Output, layout.Cells + model.Data.Ages.Count, null, context);
        foreach ((int i, CatchCell cell) in model.Cells.Index())
        {
            (double caught, double allocation, double sizes) = cell.Constants(model.Data);
            values[i] = Array.ConvertAll(values[i], value => value + caught + allocation + sizes);
        }

        return values;
    }

    /// <summary>Pólya's urn, which beats a gamma draw for each class since few animals are measured.</summary>
    private static int[] DirichletMultinomial(double[] weights, int animals, Random random)
    {
        int[] counts = new int[weights.Length];
        double total = weights.Sum();
        for (int drawn = 0; drawn < animals; drawn++)
        {
            int k = 0;
            for (double left = random.NextDouble() * (total + drawn); k + 1 < counts.Length; k++)
            {
                if ((left -= weights[k] + counts[k]) < 0)
                {
                    break;
                }
            }

            counts[k]++;
        }

        return counts;
    }

    /// <summary>Each node, then the log of its weight over the normal density there (Golub and Welsch 1969).</summary>
    private static IEnumerable<double> GaussHermite(int nodes)
    {
        Evd<double> eigen = CreateMatrix
            .Dense<double>(nodes, nodes, (i, j) => Math.Abs(i - j) == 1 ? Math.Sqrt(Math.Max(i, j)) : 0)
            .Evd(Symmetricity.Symmetric);
        return eigen.EigenValues.SelectMany((node, i) => new[]
        {
            node.Real, (2 * Math.Log(Math.Abs(eigen.EigenVectors[0, i]))) - Normal.PDFLn(0, 1, node.Real),
        });
    }

    /// <summary>Returns some rows of the state, each with a value for each point.</summary>
    private double[][] Run(
        ReplayLayout replay, Draws points, int firstOutput, int outputs, Random? random, RunContext context)
    {
        // A large fit keeps no deviations. Each then stands at its mode, where it removes nearly the real catch.
        bool hasDeviations = model.Cells.All(cell => points.Has(cell.Name));
        replay.Source = hasDeviations ? DeviationSource.Given : DeviationSource.Conditional;
        Func<int, double> Column(string name, Func<double, double> convert, double absent) =>
            points.Has(name) && points[name] is var values ? row => convert(values[row]) : _ => absent;
        Func<int, double>[] inputs =
        [
            .. model.Parameters.Shared.Select(p => Column(p.IsFree ? p.Name : "", x => x, p.Prior.First)),
            .. encoding.Coordinates.Select(member => Column(member!.Name, member.LinearOf, double.NaN)),
            .. model.Cells.Select(cell => Column(hasDeviations ? cell.Name : "", x => x, 0)),
            .. Enumerable.Repeat<Func<int, double>>(
                _ => Normal.Sample(random, 0, 1), random is null ? 0 : layout.Cells),
        ];
        double[][] results = [.. Enumerable.Range(0, outputs).Select(_ => new double[points.Count])];
        using Batch batch = context.Devices[0].CreateBatch(shape, Math.Clamp(points.Count, 1, PointsInABatch));
        double[] state = new double[inputs.Length * batch.Items];
        for (int done = 0; done < points.Count; done += PointsInABatch)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(PointsInABatch, points.Count - done);
            for (int i = 0; i < state.Length; i++)
            {
                state[i] = inputs[i / batch.Items](done + (i % batch.Items % count));
            }

            batch.Write(layout.Position, state);
            batch.Run(new FieldReplayKernel(encoding.Layout, replay), Precision.Double, count);
            double[] read = batch.Read(firstOutput, outputs);
            for (int output = 0; output < outputs; output++)
            {
                Array.Copy(read, output * batch.Items, results[output], done, count);
            }
        }

        return results;
    }
}
