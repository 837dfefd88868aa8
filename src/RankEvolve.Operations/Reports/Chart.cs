using System.Xml;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace RankEvolve.Operations.Reports;

enum Mark { Line, Dots, FaintDots }

sealed record Layer(string Label, OxyColor Colour, Mark Mark, IReadOnlyList<DataPoint> Points)
{
    public string Swatch => $"rgb({Colour.R} {Colour.G} {Colour.B})";
}

/// <summary>One figure, drawn by OxyPlot as SVG, in colours that read on a light page and on a dark one.</summary>
/// <param name="Name">Its file name, without the extension.</param>
/// <param name="Title">Its caption.</param>
/// <param name="X">What lies along the bottom.</param>
/// <param name="Y">What lies up the side, which in the page the caption says.</param>
/// <param name="Layers">The last is drawn on top.</param>
sealed record Chart(string Name, string Title, string X, string Y, IReadOnlyList<Layer> Layers)
{
    // Faint dots nearer than this many pixels are drawn as one, which bounds a chart's size however long the run.
    const double DotSpacing = 4;

    static readonly OxyColor Rule = OxyColor.FromArgb(50, 128, 134, 146);

    /// <summary>Whether it takes the page's whole width, rather than half.</summary>
    public bool Wide { get; init; }

    public bool Logarithmic { get; init; }

    /// <summary>Points below this are left out, so that a few broken programs do not flatten the rest.</summary>
    public double Floor { get; init; } = double.NegativeInfinity;

    public string Note => Layers.Sum(layer => layer.Points.Count(point => point.Y < Floor)) is > 0 and var hidden
        ? $"{hidden:N0} too low to show"
        : "";

    public string Large => Inline(Wide ? 1040 : 500, Wide ? 280 : 240);

    public string Small => Inline(330, 230);

    /// <summary>A file of its own, with its title and legend, on white.</summary>
    public string Document()
    {
        var model = Model(720, 440);
        (model.Title, model.Subtitle, model.Background) = (Title, Note, OxyColors.White);
        (model.Axes[1].Title, model.Axes[1].AxisTitleDistance) = (Y, 24);
        model.PlotMargins = new OxyThickness(72, 12, 16, 44);
        model.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomCenter,
            LegendOrientation = LegendOrientation.Horizontal,
        });
        return Export(model, 720, 440).ToString();
    }

    string Inline(int width, int height) =>
        Export(Model(width, height), width, height).ToString(SaveOptions.DisableFormatting);

    static XElement Export(PlotModel model, int width, int height)
    {
        var svg = XElement.Parse(SvgExporter.ExportToString(model, width, height, isDocument: true));
        svg.SetAttributeValue("viewBox", $"0 0 {width} {height}");

        // Every chart numbers its clips from 1, so in one page they would clip each other. No point needs one.
        svg.Descendants().Where(element => element.Name.LocalName == "clipPath").Remove();
        svg.Descendants().Attributes("clip-path").Remove();

        // A dot looks the same without this hint, which is a fifth of its bytes.
        svg.Descendants(svg.Name.Namespace + "ellipse").Attributes("shape-rendering").Remove();
        return svg;
    }

    PlotModel Model(int width, int height)
    {
        var shown = Layers.SelectMany(layer => layer.Points).Where(point => point.Y >= Floor).ToList();
        var (left, right) = (shown.Min(point => Along(point.X)), shown.Max(point => Along(point.X)));
        var (bottom, top) = (shown.Min(point => point.Y), shown.Max(point => point.Y));
        var (padX, padY) = (Math.Max((right - left) * 0.02, 0.05), Math.Max((top - bottom) * 0.08, 0.0005));

        Axis x = Logarithmic
            ? new LogarithmicAxis { Minimum = Math.Exp(left - padX), Maximum = Math.Exp(right + padX), Base = 2 }
            : new LinearAxis { Minimum = left - padX, Maximum = right + padX, MinimumMajorStep = 1 };
        (x.Position, x.Title, x.IntervalLength) = (AxisPosition.Bottom, X, Logarithmic ? 45 : 70);
        x.StringFormat = Logarithmic ? "0.####" : "N0";
        var y = new LinearAxis { Minimum = bottom - padY, Maximum = top + padY, IntervalLength = 36 };
        y.StringFormat = top - bottom < 0.01 ? "F4" : "F3";

        var model = new PlotModel
        {
            DefaultFont = "Helvetica, Arial, sans-serif",
            PlotAreaBorderColor = Rule,
            PlotAreaBorderThickness = new OxyThickness(0, 0, 0, 1),
            Padding = new OxyThickness(4),
            PlotMargins = new OxyThickness(44, 4, 8, 38),
            Axes = { x, y },
        };
        foreach (var axis in model.Axes)
            (axis.TickStyle, axis.AxisTitleDistance, axis.MajorGridlineColor) = (TickStyle.None, 8, Rule);
        y.MajorGridlineStyle = LineStyle.Solid;
        foreach (var layer in Layers)
        {
            var points = layer.Points.Where(point => point.Y >= Floor);
            model.Series.Add(Draw(layer, layer.Mark == Mark.FaintDots ? points.DistinctBy(Spot) : points));
        }
        return model;

        (int, int) Spot(DataPoint point) => (
            (int)((Along(point.X) - left) / (right - left + padX) * width / DotSpacing),
            (int)((point.Y - bottom) / (top - bottom + padY) * height / DotSpacing));
    }

    double Along(double x) => Logarithmic ? Math.Log(x) : x;

    static Series Draw(Layer layer, IEnumerable<DataPoint> points)
    {
        // OxyPlot reads _{ and ^{ as sub- and superscripts, and XML has no way to write a control character.
        var title = string.Concat(layer.Label.Where(c => XmlConvert.IsXmlChar(c) || char.IsSurrogate(c)))
            .Replace("{", "\u200B{", StringComparison.Ordinal);
        if (layer.Mark == Mark.Line)
        {
            var line = new LineSeries { Title = title, Color = layer.Colour, MinimumSegmentLength = 0 };
            line.Points.AddRange(points);
            return line;
        }
        var faint = layer.Mark == Mark.FaintDots;
        var dots = new ScatterSeries
        {
            Title = title,
            MarkerType = MarkerType.Circle,
            MarkerSize = faint ? 2.4 : 4,
            MarkerFill = faint ? OxyColor.FromAColor(102, layer.Colour) : layer.Colour,
        };
        dots.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        return dots;
    }
}
