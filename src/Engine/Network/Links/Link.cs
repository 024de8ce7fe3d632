using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Logging;
using DxNode.Engine.Needs;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Links;

/// <summary>A connection to a neighbouring node, from the first sentence of the handshake until it closes.</summary>
internal sealed class Link
{
    private const int IntroductionsPerMinute = 5;

    private readonly string ownCall;
    private readonly FilterBook filters;
    private readonly Log log;
    private readonly WallClock clock;
    private readonly Dictionary<(FilterKind, bool), FilterInForce> filtersInForce = [];
    private readonly RateWindow<string> introductions;

    public Link(
        Connection connection, Partner partner, bool isOutgoing, string ownCall, FilterBook filters, EventLoop loop, Log log)
    {
        (Connection, Partner, IsOutgoing, this.ownCall, this.filters) = (connection, partner, isOutgoing, ownCall, filters);
        (IsIsolated, OpenedAt, this.log, clock) = (partner.IsIsolated, loop.Now, log, loop.Clock);
        Pinger = new Pinger(this, loop, Ping);
        Backlog = new Backlog(this, loop, log);
        introductions = new(loop, TimeSpan.FromMinutes(1));
    }

    public Connection Connection { get; }

    public Partner Partner { get; set; }

    public string Call => Partner.Call;

    public bool IsOutgoing { get; }

    /// <summary>Fixed for the life of the link, since the handshake depends on it.</summary>
    public bool IsIsolated { get; }

    public TimeSpan OpenedAt { get; }

    public Pinger Pinger { get; }

    public Backlog Backlog { get; }

    public QueueDelay QueueDelay { get; } = new();

    public bool IsSlow => Connection.Peer.Path.IsSlow;

    /// <summary>Both ends have agreed to pack it.</summary>
    public bool IsPacked { get; set; }

    /// <summary>It has shown that it reads the sentences that only dxnodes send.</summary>
    public bool IsDxnode { get => field || IsPacked; set; }

    /// <summary>What its users want first, should the link not carry all.</summary>
    public WatchList? Watched { get; set; }

    /// <summary>What none of its users needs, if it has told us.</summary>
    public WorkedCountries? Worked { get; set; }

    /// <summary>The world's map would fill a slow link, so that takes a setting, or a route filter of the link's own.</summary>
    public bool TakesOthersRoutes => !IsSlow || Partner.TakesRoutes || Filter(FilterKind.Route, input: false).Key?.Owner == Call;

    /// <summary>The handshake is done and the connection still open.</summary>
    public bool IsUp { get; set; }

    public bool SpeaksPc9x { get; set; }

    /// <summary>That style cannot do without stamps, so with the clock in doubt a link starts in the old one.</summary>
    public bool MayChoosePc9x => !IsIsolated && !clock.IsInDoubt;

    /// <summary>The partner has shown that it would speak pc9x, whether or not this node could.</summary>
    public bool IsOfferedPc9x { get; set; }

    /// <summary>Today's DXSpider ignores a PC18 from its caller, and from then on that caller's spots too.</summary>
    public bool TakesNewBanner => !IsOutgoing || IsDxnode || Type != NodeType.Spider;

    /// <summary>It is closed only to be called again at once.</summary>
    public bool IsRestarting { get; set; }

    /// <summary>Runs from a caller's PC92 K until it is taken to have finished without PC20.</summary>
    public LoopTimer? Pc20Wait { get; set; }

    /// <summary>It has taken over the connection of an earlier link, so either end may have sent the banner.</summary>
    public bool IsRenewed { get; init; }

    /// <summary>Is told of each sentence that is not sent, and why.</summary>
    public Action<Sentence, DropReason>? Withheld { get; init; }

    /// <summary>The program that its banner names, which beats what the sysop said.</summary>
    public NodeType? ClaimedType { get; set; }

    public NodeType Type => ClaimedType ?? Partner.Type;

    /// <summary>The origin of the keep-alive in its handshake, which should be <see cref="Call"/>.</summary>
    public string? IntroducedAs { get; set; }

    public string Version { get; set; } = "";

    public long SentencesIn { get; set; }

    public long SentencesOut { get; private set; }

    public FilterInForce Filter(FilterKind kind, bool input) => filtersInForce.TryGetValue((kind, input), out var filter)
        ? filter
        : filtersInForce[(kind, input)] = filters.ForNode(Call, kind, input);

    /// <summary>Counts an introduction unless there have been too many. In the old style each is the whole map.</summary>
    public bool TryIntroduce() => introductions.TryAdd(Call, IntroductionsPerMinute);

    /// <summary>
    /// Routing and everything with a stamp go in the reply lane: it keeps their order and drops nothing, and a user's
    /// arrival cannot be overtaken by their spot.
    /// </summary>
    public void Send(Sentence sentence, int? hops = null, Lane lane = Lane.Reply, Action? delivered = null) =>
        Queue(sentence, hops, new OutboxItem(lane, sentence.Encode(hops)) { Delivered = delivered });

    /// <summary>Sends what others have started, unless this link is so far behind that their flood could end it.</summary>
    public void Relay(Sentence sentence, int? hops = null, Lane lane = Lane.Reply, Action? delivered = null)
    {
        if (Connection.Outbox.CanSpare(sentence.Encode(hops).Length))
        {
            Send(sentence, hops, lane, delivered);
        }
        else
        {
            Backlog.NoteSkipped(isSpot: false);
            Withheld?.Invoke(sentence, DropReason.Backlog);
        }
    }

    /// <param name="isOwn">
    /// It was posted here. The network has no other way to get it, so on a slow link it does not compete with relayed spots.
    /// </param>
    public void SendSpot(Sentence sentence, int? hops, Spot spot, bool isOwn, byte popularity, Action? delivered) =>
        Queue(sentence, hops, new OutboxItem(isOwn && IsSlow ? Lane.Bulletin : Lane.Spot, sentence.Encode(hops))
        {
            Spot = spot,
            Interest = WatchList.InterestOf(spot, Watched, Worked is null ? NeedKinds.None : spot.NeedFor(Worked)),
            Popularity = popularity,
            Delivered = delivered,
        });

    /// <summary>Logs a sentence for set/debug.</summary>
    public void Trace(string direction, Sentence sentence, int? hops = null)
    {
        var kind = sentence.Number is (>= 28 and <= 33) or 40 or 42 or 49 ? TraceClass.Chan | TraceClass.Msg : TraceClass.Chan;
        if ((log.Traced & kind) != 0)
        {
            var text = UserText.Decode(Sentence.Redact(sentence.Encode(hops)));
            log.Trace(kind, $"{direction} {Call} {UserText.Excerpt(text, 400)}");
        }
    }

    public void Ping() => Send(Sentence.Direct(51, Call, ownCall, 1), lane: Lane.Control);

    /// <summary>Says goodbye and hangs up.</summary>
    public void Close(string reason)
    {
        Send(Sentence.Flooded(39, ownCall, Sentence.Field(reason)), hops: 30);
        Connection.Close(reason);
    }

    private void Queue(Sentence sentence, int? hops, OutboxItem item)
    {
        if (clock.IsInDoubt && sentence.IsTimed)
        {
            Withheld?.Invoke(sentence, DropReason.ClockInDoubt);
            return;
        }

        SentencesOut++;
        Trace("->", sentence, hops);
        if (item.Lane == Lane.Spot)
        {
            Connection.Outbox.AddSpot(item);
        }
        else
        {
            Connection.Outbox.Add(item);
        }

        Backlog.Watch();
    }
}
