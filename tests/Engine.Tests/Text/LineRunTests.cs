using System.Text;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Text;

[TestClass]
public sealed class LineRunTests
{
    [TestMethod]
    public void RunsThatShareTheirBytesBehaveAsSeparateLists()
    {
        var random = new Random(1);
        var pairs = Enumerable.Range(0, 3).Select(_ => (Run: new LineRun(), Model: new List<string>())).ToArray();
        for (var step = 0; step < 3000; step++)
        {
            var at = random.Next(3);
            var ((run, model), other) = (pairs[at], pairs[(at + 1) % 3]);
            switch (random.Next(8))
            {
                case 0 when model.Count < 100:
                    run.AddRange(other.Run);
                    model.AddRange(other.Model);
                    break;
                case 1 when model.Count > 0:
                    Assert.AreEqual(model[0], Encoding.UTF8.GetString(run.TakeLine()));
                    model.RemoveAt(0);
                    break;
                case 2:
                    var (most, room) = (random.Next(60), random.Next(60_000));
                    var left = room;
                    var page = model.Take(most).TakeWhile(line => (left -= Columns.Width(line) + 2) + Columns.Width(line) + 2 > 0)
                        .ToList();
                    Assert.IsTrue(page.SequenceEqual(run.TakeLines(most, room)));
                    model.RemoveRange(0, page.Count);
                    break;
                default:
                    model.Add(new string("aÿ\n"[random.Next(3)], random.Next(40) == 0 ? 20_000 : random.Next(90)));
                    run.Add(model[^1]);
                    break;
            }

            Assert.IsTrue(model.SequenceEqual(run), $"Step {step}");
            Assert.AreEqual(string.Concat(model.Select(line => line + "\n")), run.Join());
            Assert.AreEqual((model.Count, model.Sum(line => Columns.Width(line) + 1)), (run.Count, run.Bytes));
        }
    }

    [TestMethod]
    public void AStoredTextIsSplitAtItsLineFeedsOnly() =>
        Assert.AreEqual("a||b?c", string.Join('|', LineRun.Split([.. "a\n\nb"u8, 0xFF, .. "c\n"u8])));
}
