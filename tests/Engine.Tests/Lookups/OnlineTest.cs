using System.Diagnostics;
using DxNode.Engine.Lookups;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Lookups;

/// <summary>For tests whose answers come over a real socket, while the node's clock stands still.</summary>
public abstract class OnlineTest : NodeTest
{
    internal void Configure(LookupSettings lookups) => Configure(settings => settings with { Lookups = lookups });

    internal async Task UntilAsync(Func<bool> isDone)
    {
        for (var waited = Stopwatch.StartNew(); !isDone(); World.Settle())
        {
            Assert.IsLessThan(30, waited.Elapsed.TotalSeconds, "Nothing came.");
            await Task.Delay(2);
        }
    }

    internal async Task<string> AskAsync(string line)
    {
        var text = User.Run(line);
        return text.Length > 0 ? text : await AnswerAsync(User);
    }

    internal async Task<string> AnswerAsync(Client client)
    {
        var text = "";
        await UntilAsync(() => (text = client.Text()).Length > 0);
        return text;
    }
}
