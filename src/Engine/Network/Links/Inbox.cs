using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Network.Protocol;

namespace DxNode.Engine.Network.Links;

/// <returns>Why the sentence is dropped, or null if it is taken.</returns>
internal delegate DropReason? SentenceHandler(Link link, Sentence sentence);

/// <summary>
/// Gives each sentence that arrives to its handler. Whatever is wrong with one is counted, and the link stays up.
/// </summary>
/// <param name="read">Gets each sentence that its handler could read, whether or not it was taken.</param>
internal sealed class Inbox(Drops drops, NodeSettings settings, Log log, Action<Link, Sentence> read)
{
    private readonly Func<Link, Sentence, ValueTask<DropReason?>>?[] handlers =
        new Func<Link, Sentence, ValueTask<DropReason?>>?[100];

    private readonly Dictionary<string, SentenceHandler> extensions = [];

    /// <summary>For a sentence that only dxnodes send, by its first field.</summary>
    public void OnExtension(string name, SentenceHandler handler)
    {
        extensions[name] = handler;
        On(Sentence.OwnExtension, (link, sentence) =>
            extensions.TryGetValue(sentence.Optional(1), out var known) ? known(link, sentence) : DropReason.Unsupported);
    }

    /// <summary>Gives a handler to every sentence that has none so far.</summary>
    public void OnOthers(SentenceHandler handler)
    {
        foreach (var number in Enumerable.Range(0, handlers.Length).Where(number => handlers[number] is null))
        {
            On(number, handler);
        }
    }

    public void On(int number, SentenceHandler handler) => handlers[number] = (link, sentence) => new(handler(link, sentence));

    /// <summary>The link's next sentence waits until the handler is done.</summary>
    public void OnAsync(int number, Func<Link, Sentence, ValueTask<DropReason?>> handler) => handlers[number] = handler;

    public IDialogue ReaderFor(Link link) => new Reader(link, this, drops, settings);

    private async Task HandleAsync(Link link, byte[] line)
    {
        link.SentencesIn++;
        try
        {
            var sentence = Sentence.Parse(line) ?? throw new MalformedSentenceException("not a sentence");
            link.Trace("<-", sentence, sentence.Hops);
            var reason = sentence.Hops switch
            {
                0 => DropReason.NoHopsLeft,
                > 99 => throw new MalformedSentenceException("over 99 hops"),
                _ => handlers[sentence.Number] is { } handler ? await handler(link, sentence) : DropReason.Unsupported,
            };
            read(link, sentence);
            if (reason is not null)
            {
                drops.Add(link.Call, reason.Value, line);
            }
        }
        catch (MalformedSentenceException fault)
        {
            // Before the handshake, a stray line may be a password that a script has sent unasked.
            drops.Add(link.Call, DropReason.Malformed, link.IsUp || line.AsSpan().StartsWith("PC"u8) ? line : [], fault.Message);
        }
        catch (Exception fault)
        {
            drops.Add(link.Call, DropReason.Malformed, line, "a fault in this node");
            log.Recurring($"A sentence from {link.Call} failed inside the node: {fault}");
        }
    }

    private sealed class Reader(Link link, Inbox inbox, Drops drops, NodeSettings settings) : IDialogue
    {
        public int LineLimit => settings.Limits.SentenceBytes;

        public Task HandleLineAsync(byte[] line) => line.Length == 0 ? Task.CompletedTask : inbox.HandleAsync(link, line);

        public void HandleOverlongLine() => drops.Add(link.Call, DropReason.Overlong, [], $"over {LineLimit} bytes");
    }
}
