using DxNode.Engine.Databases;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Traffic;

/// <summary>Remote databases: PC44 asks, PC45 carries a line of the answer, and PC46 ends it.</summary>
internal sealed class DatabaseTraffic(
    string ownCall, EventLoop loop, SentenceRouter router, Enquiries enquiries) : IRemoteDatabases
{
    private const int MostLines = 200;
    private const int MostPerMinute = 30;
    private const int MostOpen = 100;
    private const int MostAnswering = 16;
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Dictionary<(string Node, int Stream), Question> open = [];
    private readonly RateWindow<string> recent = new(loop, TimeSpan.FromMinutes(1));
    private int lastStream;
    private int answering;

    public void Register(Inbox inbox)
    {
        inbox.On(44, router.For(OnQuestion));
        inbox.On(45, router.For((_, line) => OnAnswer(line)));
        inbox.On(46, router.For((_, end) => OnAnswer(end)));
    }

    public Task<bool> Ask(string node, string name, string key, string user, Action<string> tell)
    {
        var way = router.WayTo(node);
        Spender.Current?.Demand(Share.Sentences);
        if (open.Count >= MostOpen || !recent.TryAdd(Callsign.WithoutSsid(user), MostPerMinute))
        {
            throw new RefusalException($"Too many questions have gone to other nodes. Try again in a minute.");
        }

        var stream = lastStream = (lastStream % 9999) + 1;
        var question = open[(node, stream)] = new Question(tell, loop.CreateTimer(() => Finish((node, stream), isEnded: false)));
        question.Deadline.Start(Patience);
        var sentence = Sentence.Direct(44, node, ownCall, stream, name.ToUpperInvariant(), Sentence.Field(key), user);
        Spender.Current?.Charge(Share.Sentences, sentence.Encode(null).Length);
        way.Send(sentence);
        return question.Answered.Task;
    }

    private DropReason? OnAnswer(Sentence sentence)
    {
        var key = (Node: sentence.Call(2), sentence.Integer(3, int.MaxValue));
        if (!open.TryGetValue(key, out var question))
        {
            return DropReason.Unasked;
        }

        if (sentence.Number == 45)
        {
            // DXSpider sends a blank line as an empty field.
            question.Tell($"{key.Node}:{(sentence.Optional(4).Length > 0 ? sentence.Text(4) : "")}");
        }

        if (sentence.Number == 46 || ++question.Lines > MostLines)
        {
            Finish(key, isEnded: true);
        }

        return null;
    }

    private void Finish((string, int) key, bool isEnded)
    {
        if (open.Remove(key, out var question))
        {
            question.Deadline.Stop();
            question.Answered.SetResult(isEnded || question.Lines > 0);
        }
    }

    private DropReason? OnQuestion(Link link, Sentence sentence)
    {
        var (node, stream, name) = (sentence.Call(2), sentence.Integer(3, int.MaxValue), sentence.Text(4));
        var key = sentence.Optional(5).Length > 0 ? sentence.Text(5) : "";
        void Send(IEnumerable<string> lines)
        {
            foreach (var line in lines)
            {
                router.Answer(link, Sentence.Direct(45, node, ownCall, stream, Sentence.Field(line)));
            }

            router.Answer(link, Sentence.Direct(46, node, ownCall, stream));
        }

        // Counted by link, since anyone can put any node's call in a sentence.
        if (answering >= MostAnswering || !recent.TryAdd(link.Call, MostPerMinute))
        {
            Send(["Sorry, too many questions; try again in a minute"]);
            return DropReason.NotAllowed;
        }

        // A command may take seconds to answer, and the link's spots must not wait for it.
        answering++;
        loop.Spawn(async () => Send(await AnswerAsync(name, key)));
        return null;
    }

    // A question is never passed on to a third node, so two that name each other cannot loop.
    private async Task<List<string>> AnswerAsync(string name, string key)
    {
        try
        {
            var findings = await enquiries.SearchAsync(name, key);
            List<string> lines =
            [
                .. findings.Lines,
                .. findings.Apologies.Select(apology => apology.ToString()),
                .. findings.Remote.Select(member => $"This database is hosted at {member.Node}"),
            ];
            return lines.Count > MostLines ? [.. lines.Take(MostLines), $"(cut at {MostLines} lines)"]
                : lines.Count > 0 ? lines
                : [$"Give a key to look up in {findings.Name.ToUpperInvariant()}"];
        }
        catch (RefusalException refusal)
        {
            return [refusal.Message];
        }
        finally
        {
            answering--;
        }
    }

    private sealed record Question(Action<string> Tell, LoopTimer Deadline)
    {
        public TaskCompletionSource<bool> Answered { get; } = new();

        public int Lines { get; set; }
    }
}
