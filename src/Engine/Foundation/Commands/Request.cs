using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;

namespace DxNode.Engine.Commands;

/// <summary>Whoever gives a command: a user's session, or a node that sends it from afar.</summary>
public interface IOperator
{
    string Call { get; }

    /// <summary>From 0 for any user to 9 for the console.</summary>
    int Privilege { get; }

    /// <summary>Where the command comes from, for the log.</summary>
    string Source => "the network";

    /// <summary>Whether every byte counts, so that the short form of an answer is wanted.</summary>
    internal bool IsTerse => false;

    /// <summary>Words a message in this operator's language.</summary>
    string Word(Phrase phrase) => phrase.ToString();
}

/// <summary>One run of a command: who asks, with what arguments, and the reply so far.</summary>
public sealed class Request
{
    // A line costs more to send than its bytes say.
    private const int BytesPerLine = 16;
    private const int StepsPerLine = 50;

    private readonly Command command;
    private readonly LineRun reply;
    private readonly Hold? held;
    private readonly Audit audit;
    private bool isLogged;

    internal Request(Command command, IOperator sender, string text, LineRun reply, Hold? held, Audit audit) =>
        (this.command, Sender, Text, this.reply, this.held, this.audit) = (command, sender, text, reply, held, audit);

    public IOperator Sender { get; }

    /// <summary>The arguments as typed, trimmed and free of control characters.</summary>
    public string Text { get; }

    public IReadOnlyList<string> Words => field ??= UserText.Words(Text);

    private Phrase Usage => $"Usage: {string.Join("\n       ", command.Forms)}";

    /// <summary>Answers with a message from the catalogue, in the sender's language.</summary>
    public void Say(Phrase phrase) => reply.AddRange(Sender.Word(phrase).Split('\n'));

    /// <summary>Answers with a line that no language changes: data, or what programs parse.</summary>
    public void Reply(string line) => Reply([line]);

    /// <exception cref="RefusalException">The reply takes half its reader's share of memory, or all that is left.</exception>
    internal void DemandRoom()
    {
        var replyBytes = reply.Bytes + ((long)BytesPerLine * reply.Count);
        if (replyBytes > Share.Memory.Free && Spender.AllowanceOf(Share.Memory) is { } share && replyBytes > share.OfCall / 2)
        {
            throw share.TooLarge();
        }

        if (held?.Resize(reply.Bytes) is { } refusal)
        {
            throw refusal;
        }
    }

    /// <inheritdoc cref="DemandRoom"/>
    public void Reply(IEnumerable<string> lines)
    {
        DemandRoom();
        var before = reply.Count;
        reply.AddRange(lines);
        Work.Add((long)StepsPerLine * (reply.Count - before));
    }

    /// <summary>Refuses a sender below this level. Above 0, the command is logged either way.</summary>
    public void Demand(int privilege)
    {
        if (Sender.Privilege < privilege)
        {
            audit.Attempt(Sender, command);
            throw new RefusalException("Not Allowed");
        }

        if (privilege > 0 && !isLogged)
        {
            isLogged = true;
            audit.Act(Sender, command, Text);
        }
    }

    /// <summary>A refusal to throw, which shows how the command is used.</summary>
    public RefusalException Misuse(Phrase problem) => new($"{problem}\n{Usage}");

    public RefusalException Misuse() => new(Usage);

    /// <summary>The arguments, of which there must be some.</summary>
    public string RequiredText() => Text.Length > 0 ? Text : throw Misuse();

    /// <summary>The arguments as one or more callsigns.</summary>
    public IReadOnlyList<string> Calls() => Words.Count > 0 ? [.. Words.Select(Call)] : throw Misuse();

    /// <summary>One argument as a callsign.</summary>
    public static string Call(string word) =>
        Callsign.TryParse(word, out var call)
            ? call
            : throw new RefusalException($"'{UserText.Excerpt(word)}' is not a callsign");
}
