using System.IO.Pipelines;
using System.Text;
using DxNode.Appliance.Tests.Radio;
using DxNode.Appliance.Web.Spots;
using DxNode.Engine.Spots;

namespace DxNode.Appliance.Tests.Web;

[TestClass]
public sealed class ViewerTests : IDisposable
{
    private readonly RadioBench bench = new();
    private readonly Pipe pipe = new(new PipeOptions(pauseWriterThreshold: 10, resumeWriterThreshold: 5));
    private readonly Viewer viewer;

    public ViewerTests()
    {
        viewer = new Viewer(SpotSelection.All, bench.Loop);
        bench.Loop.Spawn(() => viewer.RunAsync(["opening event\n"u8.ToArray()], pipe.Writer, CancellationToken.None));
        bench.Run(0);
    }

    [TestMethod]
    public void AReaderWhoStallsLosesTheOldestAndIsToldHowMany()
    {
        for (var n = 0; n < 2000; n++)
        {
            viewer.Add(Encoding.ASCII.GetBytes($"spot {n}\n"));
            bench.Run(0);
        }

        var latest = string.Concat(Enumerable.Range(1500, 500).Select(n => $"spot {n}\n"));
        Assert.AreEqual($"opening event\nevent: skipped\ndata: {{\"count\":1500}}\n\n{latest}", ReadAll());
    }

    [TestMethod]
    public void AQuietStreamShowsThatItIsAlive()
    {
        ReadAll();
        bench.Run(51);
        Assert.AreEqual(":\n\n:\n\n", ReadAll());
    }

    public void Dispose() => bench.Dispose();

    private string ReadAll()
    {
        var text = "";
        for (; pipe.Reader.TryRead(out var read); bench.Run(0))
        {
            text += Encoding.ASCII.GetString(read.Buffer);
            pipe.Reader.AdvanceTo(read.Buffer.End);
        }

        return text;
    }
}
