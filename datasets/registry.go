package datasets

import "github.com/welmax/welmax/internal/base/appdirs"

// Kind is what a data set holds.
type Kind string

// The kinds of data set.
const (
	Network     Kind = "network"
	ChoiceLog   Kind = "choice log"
	Script      Kind = "script"
	AdoptionLog Kind = "adoption log"
)

// Dataset is an entry of the registry. The data belong to their publishers.
type Dataset struct {
	Name string
	Kind Kind
	// Content says in a few words what it holds.
	Content       string
	Credit, Terms string
	// Files of a choice log are the choices and then any labels.
	Files []File

	nodes      int
	arcs       int64
	undirected bool
	// mutual says that the file itself lists each arc both ways.
	mutual bool
	// columns gives the roles of the columns of a table of nodes.
	columns []string
	// users is set for a choice log that names its users.
	users *userLog
}

// File is one file of a data set.
type File struct {
	// Name is its path in the data [Folder]. A URL that ends in .zip is of an
	// archive in which the file is a member.
	Name, URL string
	// SHA256 is that of the file, not of its archive. It is empty where none is known.
	SHA256 string
}

const (
	github = "https://raw.githubusercontent.com/"

	hetrecArchive = "https://files.grouplens.org/datasets/hetrec2011/hetrec2011-lastfm-2k.zip"
	hetrecCredit  = "Last.fm; Cantador, Brusilovsky, Kuflik, RecSys 2011"
	hetrecTerms   = "non-commercial use only"
)

var hetrecTags = File{
	"hetrec2011-lastfm-2k/user_taggedartists.dat", hetrecArchive,
	"d31fe938fcfeed6f0059f37a36b156f63674d073fc2553e5cc9dc1595e365bc7",
}

var registry = []Dataset{
	{
		Name: "nethept", Kind: Network, Content: "undirected, 15233 nodes, 62752 arcs",
		nodes: 15233, arcs: 62752, undirected: true,
		Credit: "Wei Chen, Microsoft Research (graphdata.zip); Chen, Wang, Yang, KDD 2009",
		Terms:  "none found",
		Files: []File{
			{"hep.txt",
				github + "nd7141/influence-maximization/b57dc02f8019334c20fcc3d8236c19c287d98d2c/graphdata/hep.txt",
				"3d354accc3ba555e37f29e4f4f773c0bae7cda388cf7756fdf4d1b5f6b73230e"},
		},
	},
	{
		Name: "slashdot", Kind: Network, Content: "directed, 82168 nodes, 870161 arcs",
		nodes: 82168, arcs: 870161,
		Credit: "SNAP; Leskovec, Lang, Dasgupta, Mahoney, Internet Mathematics 2009",
		Terms:  "repository is MIT; no terms found for the data itself",
		Files: []File{
			{"soc-Slashdot0902.txt.gz",
				github + "AllenDowney/ProbablyOverthinkingIt/3059bb1925250ef2d53a71da22785f5f022678fb/soc-Slashdot0902.txt.gz",
				"65072f0a2d98a444967bf3b8379a87e03292f2f9f8924f4fe470ddd047c95553"},
		},
	},
	{
		Name: "wiki-vote", Kind: Network, Content: "directed, 7115 nodes, 103689 arcs",
		nodes: 7115, arcs: 103689,
		Credit: "SNAP; Leskovec, Huttenlocher, Kleinberg, CHI 2010",
		Terms:  "repository is MIT; no terms found for the data itself",
		Files: []File{
			{"wiki-Vote.txt",
				github + "networkit/networkit/17427915b5b8d39fdd602e5247cd96bb8138d79c/input/wiki-Vote.txt",
				"d2afbedf262126f820c6b3dd9f39a6d68e6f5ea839c0508297032ca77578b28a"},
		},
	},
	{
		Name: "lastfm-asia", Kind: Network, Content: "undirected, 7624 nodes, 55612 arcs",
		nodes: 7624, arcs: 55612, undirected: true,
		Credit: "Rozemberczki, Sarkar, CIKM 2020 (the author's repository)",
		Terms:  "MIT (repository)",
		Files: []File{
			{"lastfm_asia_edges.csv",
				github + "benedekrozemberczki/FEATHER/045db7963fb367eb9aed6439ceea96320e8ac7cc/new_node_level_dataset/edges/lastfm_asia_edges.csv",
				"548eacff61bff564ab5007831fa4a7a30e1a3956075ffd24e43310ed33555842"},
		},
	},
	{
		Name: "lastfm-asia-countries", Kind: NodeFile, Content: "the country of each node of lastfm-asia, as one of 18 numbers",
		columns: []string{"node=id", "group=target"},
		Credit:  "Rozemberczki, Sarkar, CIKM 2020 (the author's repository)",
		Terms:   "MIT (repository)",
		Files: []File{
			{"lastfm_asia_target.csv",
				github + "benedekrozemberczki/FEATHER/045db7963fb367eb9aed6439ceea96320e8ac7cc/new_node_level_dataset/target/lastfm_asia_target.csv",
				"91f19215f6eca8321feec038bd32900cf13fd4f7e041a9976cf202807c72ac16"},
		},
	},
	{
		Name: "facebook", Kind: Network, Content: "undirected, 4039 nodes, 176468 arcs",
		nodes: 4039, arcs: 176468, undirected: true,
		Credit: "SNAP; McAuley, Leskovec, NIPS 2012",
		Terms:  "repository is MIT; no terms found for the data itself",
		Files: []File{
			{"facebook_combined.txt.gz",
				github + "AllenDowney/ProbablyOverthinkingIt/3059bb1925250ef2d53a71da22785f5f022678fb/facebook_combined.txt.gz",
				"7cc432d08910b3a940ce90f7da94c13aaf048b04724eafcdf3050b28acc49daf"},
		},
	},
	{
		Name: "congress", Kind: Network, Content: "directed, 475 nodes, 13289 arcs",
		nodes: 475, arcs: 13289,
		Credit: "Fink et al., Physica A 2023 (the authors' repository)",
		Terms:  "MIT",
		Files: []File{
			{"congress.edgelist",
				github + "gsprint23/CongressionalTwitterNetwork/205ca40d973e13944051e1e44240d005a9b1a1bc/congress.edgelist",
				"9c4ad5040d18e40ff876f9c7eb77144ced415741883993f5e928fad7449d7551"},
		},
	},
	{
		Name: "lastfm", Kind: ChoiceLog, Content: "643982 choices, 413 items",
		Credit: "Benson, Kumar, Tomkins, WSDM 2018; from Celma 2010 (Last.fm 1K) " +
			"and Lamere 2008 (LastFM-ArtistTags2007); the tags are Last.fm listeners'",
		Terms: "none found; citation requested",
		Files: []File{
			{"lastfm-genres-5-25.txt",
				github + "arbenson/discrete-subset-choice/a3035925d58e43760e697d783e20625ef442674b/data/lastfm-genres-5-25.txt",
				"fd8c75087210e0420bc4a48417fde798b1fa84f1a6c20853a614d50d63ee290a"},
			{"lastfm-genres-labels.txt",
				github + "arbenson/discrete-subset-choice/a3035925d58e43760e697d783e20625ef442674b/data/lastfm-genres-labels.txt",
				"2f0978d60804ec1c339939c62174561e9ed7eea2ff75a9fe17f89a00b953cc41"},
		},
	},
	{
		Name: "bakery", Kind: ChoiceLog, Content: "67488 choices, 50 items",
		Credit: "Benson, Kumar, Tomkins, WSDM 2018",
		Terms:  "none found; citation requested",
		Files: []File{
			{"bakery-5-25.txt",
				github + "arbenson/discrete-subset-choice/a3035925d58e43760e697d783e20625ef442674b/data/bakery-5-25.txt",
				"f94a2e73d09ce74feff598b1aff5914ffe1be9c22c19df1f71c6c20142c4a996"},
		},
	},
	{
		Name: "lastfm-friends", Kind: Network, Content: "friendships both ways, 1892 nodes, 25434 arcs",
		nodes: 1892, arcs: 25434, mutual: true,
		Credit: hetrecCredit,
		Terms:  hetrecTerms,
		Files: []File{
			{"hetrec2011-lastfm-2k/user_friends.dat", hetrecArchive,
				"9a3a8f7fa5f5ec832335e5b58ed69a4cf27c6f6f6afcde62134810eea46445a7"},
		},
	},
	{
		Name: "lastfm-tags", Kind: AdoptionLog, Content: "186479 dated tags by the users of lastfm-friends",
		Credit: hetrecCredit,
		Terms:  hetrecTerms,
		Files:  []File{hetrecTags},
	},
	{
		Name: "lastfm-user-genres", Kind: ChoiceLog, Content: "71076 tags of 40 genres by the users of lastfm-friends",
		users:  &userLog{userColumn: "userID", itemColumn: "tagID", encoding: "windows-1252", items: lastfmGenreTags},
		Credit: hetrecCredit,
		Terms:  hetrecTerms,
		Files:  []File{hetrecTags, {"hetrec2011-lastfm-2k/tags.dat", hetrecArchive, ""}},
	},
	{
		Name: "orkut", Kind: Network, Content: "undirected, 3072441 nodes, 117185083 edges; 447 MB",
		nodes: 3072441, arcs: 234370166, undirected: true,
		Credit: "SNAP",
		Terms:  "not checked; the checksum is from third-party records, not from SNAP",
		Files: []File{
			{"com-orkut.ungraph.txt.gz",
				"https://snap.stanford.edu/data/bigdata/communities/com-orkut.ungraph.txt.gz",
				"f73e33fb685f411a10c952f2ba3ea788380b91a17bc636e38da1a23f6c6b2bc6"},
		},
	},
	{
		Name: "twitter", Kind: Network, Content: "directed, 41652230 nodes, 1468365182 lines; about 5 GB",
		nodes: 41652230, arcs: 1468365182,
		Credit: "SNAP",
		Terms:  "not checked; header unconfirmed",
		Files: []File{
			{"twitter-2010.txt.gz",
				"https://snap.stanford.edu/data/twitter-2010.txt.gz",
				""},
		},
	},
	{
		Name: "echarts", Kind: Script, Content: "ECharts 5.4.3, which makes reports interactive offline",
		Credit: "The Apache Software Foundation",
		Terms:  "Apache License 2.0",
		Files: []File{
			{appdirs.EChartsFile,
				github + "apache/echarts/18b361adfcafda1bd182e9a5168f5e917e1bd6b7/dist/echarts.min.js", // The tag 5.4.3.
				"987554a0014ad7be585eccc91c4329d050b40c2c0ebd2e8ec84adca82c0eb843"},
		},
	},
}
