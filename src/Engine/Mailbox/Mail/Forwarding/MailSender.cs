using DxNode.Engine.Logging;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Forwarding;

/// <summary>
/// Sends mail over one link, a message at a time: PC28, which PC30 accepts; blocks of PC29, each answered by PC31; and PC32,
/// which PC33 confirms.
/// </summary>
internal sealed class MailSender
{
    private const int BlockLines = 5;
    private static readonly TimeSpan RetryTime = TimeSpan.FromMinutes(30);

    private readonly Link link;
    private readonly string ownCall;
    private readonly EventLoop loop;
    private readonly Log log;
    private readonly Handover handover;
    private readonly Func<bool> isReceiving;
    private readonly LoopTimer silence;
    private readonly Dictionary<int, TimeSpan> restingUntil = [];
    private Queue<int> due = new();
    private Transfer? transfer;
    private bool isBusy;

    /// <param name="isReceiving">Whether the neighbour is sending. A header from us would make DXSpider abandon that.</param>
    public MailSender(Link link, string ownCall, EventLoop loop, Log log, Handover handover, Func<bool> isReceiving)
    {
        (this.link, this.ownCall, this.loop, this.log) = (link, ownCall, loop, log);
        (this.handover, this.isReceiving) = (handover, isReceiving);
        silence = loop.CreateTimer(() => Abort("it does not answer"));
        link.Connection.Closed += _ => silence.Stop();
    }

    public string? State => transfer is var (post, _) ? $"sending message {post.Letter.Number}, {due.Count} more to go" : null;

    public bool IsResting(int number) => restingUntil.GetValueOrDefault(number) > loop.Now;

    public static TimeSpan PatienceWith(Link link) => TimeSpan.FromMinutes(link.Connection.Peer.Path.IsSlow ? 30 : 5);

    /// <param name="number">Null for all.</param>
    public void EndRest(int? number) =>
        restingUntil.Keys.Where(resting => resting == (number ?? resting)).ToList()
            .ForEach(resting => restingUntil.Remove(resting));

    public void Offer(IEnumerable<int> numbers)
    {
        due = new Queue<int>(numbers.Where(number => number != transfer?.Post.Letter.Number));
        Resume();
    }

    public void Resume()
    {
        if (!isBusy && due.Count > 0)
        {
            isBusy = true;
            loop.Spawn(StartNextAsync);
        }
    }

    /// <returns>False if the sentence belongs to no transfer of ours.</returns>
    public async Task<bool> HandleAsync(int sentence, int stream)
    {
        switch (sentence, transfer)
        {
            case (30, { Stream: null } accepted):
                accepted.Stream = stream;
                await SendBlockAsync(accepted);
                return true;
            case (31, { IsEnded: false } running) when running.Stream == stream:
                await SendBlockAsync(running);
                return true;
            case (31, { } ended) when ended.Stream == stream:
                return true;
            case (33, { IsEnded: true } ended) when ended.Stream == stream:
                await CompleteAsync(ended.Post);
                return true;
            case (42, { } refused) when (refused.Stream ?? 0) == stream:
                Fail("it has broken off the transfer");
                return true;
            default:
                return false;
        }
    }

    private async Task StartNextAsync()
    {
        try
        {
            while (link.IsUp && !isReceiving() && due.TryDequeue(out var number))
            {
                if (!IsResting(number) && await handover.FetchAsync(number, link.Call) is { } post && link.IsUp)
                {
                    Start(post);
                    return;
                }
            }
        }
        catch (RefusalException fault)
        {
            log.Recurring($"Mail for {link.Call} waits: {fault.Message}");
        }

        isBusy = false;
    }

    private void Start(Post post)
    {
        var letter = post.Letter;

        // DXSpider confirms and drops a message that it has had before, even one that it has passed on and needs back.
        var goesBack = letter.IsPersonal && (letter.Source == link.Call || letter.Origin == link.Call);
        var written = goesBack ? letter.Written.AddMinutes(1) : letter.Written;
        transfer = new Transfer(post, new Queue<string>(post.Lines));
        Send(
            28, letter.To, letter.From, ClusterTime.Date(written), ClusterTime.Time(written), letter.IsPersonal ? 1 : 0,
            Sentence.Field(letter.Subject), " ", BlockLines, letter.WantsReceipt ? 1 : 0, " ", letter.Origin);
    }

    private async Task SendBlockAsync(Transfer running)
    {
        var isLast = running.Unsent.Count < BlockLines;
        for (var count = 0; count < BlockLines && running.Unsent.TryDequeue(out var line); count++)
        {
            Send(29, running.Stream!, Sentence.Field(line));
        }

        try
        {
            if (isLast && (running.IsEnded = await handover.PledgeAsync(running.Post.Letter, link.Call)))
            {
                Send(32, running.Stream!);
            }
            else if (isLast)
            {
                Abort("it was read, killed or changed meanwhile");
            }
        }
        catch (RefusalException fault)
        {
            Abort(fault.Message);
        }
    }

    private async Task CompleteAsync(Post post)
    {
        silence.Stop();
        try
        {
            await handover.CompleteAsync(post, link.Call);
            Finish();
        }
        catch (RefusalException fault)
        {
            Fail(fault.Message);
        }
    }

    private void Abort(string reason)
    {
        if (transfer?.Stream is { } stream)
        {
            Send(42, stream);
        }

        Fail(reason);
    }

    private void Fail(string reason)
    {
        if (transfer?.Post.Letter.Number is { } number)
        {
            log.Warning($"Message {number} has not gone to {link.Call}: {reason}");
            restingUntil[number] = loop.Now + RetryTime;
            Finish();
        }
    }

    private void Finish()
    {
        silence.Stop();
        (transfer, isBusy) = (null, false);
        Resume();
    }

    private void Send(int number, params IEnumerable<object> fields)
    {
        if (link.IsUp)
        {
            link.Send(Sentence.Direct(number, [link.Call, ownCall, .. fields]));
            silence.Start(PatienceWith(link));
        }
    }

    private sealed record Transfer(Post Post, Queue<string> Unsent)
    {
        public int? Stream { get; set; }

        public bool IsEnded { get; set; }
    }
}
